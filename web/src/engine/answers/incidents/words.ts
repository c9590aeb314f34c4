import { CAUSES } from '../../../cellos/causes.ts';
import { masked } from '../../../cellos/masking.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { tellingPartOf, withoutLead } from '../../../cellos/telling-part.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clipMiddle, plural } from '../../../lib/words.ts';
import type { Parts } from '../jobs/by-job.ts';
import type { Condition } from './conditions.ts';
import { partsOfCondition } from './conditions.ts';
import type { Group } from './groups.ts';

const SHORT_DIGEST = 12;

function whatWords({ cause = 'other', exitCode }: Run, isOver: boolean, isOneJob: boolean): string {
  if (cause === 'secret') return 'got no secret';
  if (cause === 'other') return 'failed';
  if (cause !== 'exit' || exitCode === undefined) return CAUSES[cause].predicate;
  return `${isOver ? 'exited' : isOneJob ? 'exits' : 'exit'} ${exitCode}`;
}

function placeWords([field, value]: [string, string]): string | undefined {
  const digest = value.replace(/^sha256:/, '').slice(0, SHORT_DIGEST);
  const words: Record<string, string> = {
    label: `on ${value.replace('=', ' ')}`,
    image: `on image ${digest}`,
    tenant: `for tenant ${value}`,
    platform: `on ${value}`,
    cell: `in ${value}`,
    hash: `with spec ${digest}`,
  };
  return words[field];
}

function whereWords(condition: Condition, isOnlyThere: boolean, isSince: boolean): string {
  const isSpec = condition.startsWith('hash ');
  if (isSpec && isSince) return 'since its spec changed';
  const where = partsOfCondition(condition).map(placeWords).join(' and ');
  return isOnlyThere ? `${where}, and ${isSpec ? 'no other' : 'only there'}` : where;
}

const reasonsIn = weakMemo((runs: readonly Run[]) => new Set(runs.flatMap(({ reason }) => reason ?? [])));

/** As much of the reason as is the same for all. */
function sharedReasonOf(parts: Parts, example: Run): string {
  const pattern = reasonPatternOf(example);
  for (const formOf of pattern ? [(reason: string) => reason.trim(), withoutLead] : []) {
    const given = formOf(example.reason ?? '');
    if (parts.every((runs) => [...reasonsIn(runs)].every((reason) => formOf(reason) === given)))
      return masked(given);
  }
  return pattern.replaceAll('*', '…');
}

const LONGEST_NOTE = 400;

/** `isSince`: the condition replaced another, and has held ever since. */
export function wordsFor(
  { parts, example, condition, isOnlyThere }: Group,
  jobs: readonly string[],
  { isOver, isSince }: { isOver: boolean; isSince: boolean },
): { headline: string; reason: string | undefined } {
  const reason = sharedReasonOf(parts, example);
  const telling = tellingPartOf(reason);
  const words = [
    jobs.length === 1 ? masked(jobs[0] ?? '') : plural(jobs.length, 'job'),
    whatWords(example, isOver, jobs.length === 1),
    condition && whereWords(condition, isOnlyThere, isSince && jobs.length === 1),
  ];
  return {
    headline: words.filter(Boolean).join(' ') + (telling && `: ${telling}`),
    reason: reason.length > 2 * telling.length ? clipMiddle(reason, LONGEST_NOTE) : undefined,
  };
}
