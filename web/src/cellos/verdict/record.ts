import { listOf, plural } from '../../lib/words.ts';
import { DESTROYED, STARTED, SUMMARY } from '../catalogue/kinds.ts';
import { exitCodeIn } from '../cause-of-reason.ts';
import { isOpen } from '../cell.ts';
import { type CellosEvent, type Numbered, shortType } from '../event.ts';
import { numberOf, objectOf, textOf } from '../json.ts';
import type { Run } from '../runs/run.ts';
import { failsItsRun, Step, stepOf } from '../runs/steps.ts';
import { ofKind, type Remark, remark } from './remark.ts';

/** The steps that a complete run reports. `isOfCommand` marks those that are missing if no command was launched. */
const EXPECTED: readonly (readonly [Step, name: string, isOfCommand?: true])[] = [
  [Step.opened, 'network scope'],
  [Step.scoped, 'spec digest'],
  [Step.started, 'start', true],
  [Step.spawned, 'spawn', true],
  [Step.command, 'command’s end', true],
  [Step.summary, 'compliance summary'],
  [Step.measured, 'authority measure'],
  [Step.destroyed, 'end'],
];

type Reader = (event: CellosEvent) => string | number | undefined;

/** A reader for each value that several events of a run report, and on which they must agree. */
const REPEATED: Record<string, Reader> = {
  'exit code': ({ kind, data }) => {
    const inReason = exitCodeIn(textOf(data.reason));
    return numberOf(kind === 'command.v1.completed' ? data.exitCode : (data.commandExitCode ?? inReason));
  },
  TTL: ({ kind, data }) =>
    numberOf(kind === STARTED || kind === DESTROYED ? data.ttlSeconds : data.lifetimeTtlSeconds),
  'number of egress rules': ({ data }) =>
    numberOf(data.egressRuleCount ?? data.declaredEgressCount ?? data.declaredEgressRules),
  'spec digest': (event) => {
    const step = stepOf(event);
    return textOf(
      step === Step.scoped ? event.data.currentDigest : step === Step.measured && event.data.specHash,
    );
  },
  'id of its start': ({ kind, data, attributes }) => {
    const { parent, parentType } = objectOf(data.provenance);
    return textOf(kind === STARTED ? attributes.id : textOf(parentType)?.endsWith('.started') && parent);
  },
  tenant: ({ data }) => textOf(objectOf(data.correlation).tenantId),
};

function disagreements({ isMingled }: Run, events: readonly Numbered[]): Remark[] {
  return Object.entries(REPEATED).flatMap(([what, read]) => {
    const [first, ...rest] = events.filter(({ event }) => read(event) !== undefined);
    const other = first && rest.find(({ event }) => read(event) !== read(first.event));
    if (!other) return [];
    const [one, another] = [first, other].map(({ event }) => `${read(event)} in ${shortType(event)}`);
    const words = `The events disagree on the ${what}: ${one}, ${another}.`;
    return isMingled && what === 'spec digest'
      ? remark('warn', `${words} Its result is probably that of the run beside it.`, other.seq)
      : remark('bad', words, other.seq);
  });
}

function falseSuccess(events: readonly Numbered[]): Remark[] {
  const end = ofKind(events, DESTROYED);
  const failure = events.find(
    ({ event }) => REPEATED['exit code']?.(event) || failsItsRun(stepOf(event) ?? Step.aside),
  );
  if (end?.event.data.outcome !== 'succeeded' || !failure) return [];
  const witness = failure === end ? 'its own reason' : shortType(failure.event);
  return [remark('bad', `Its end says “succeeded”, but ${witness} reports a failure.`, end.seq)];
}

function missingSteps(run: Run, events: readonly Numbered[]): string[] {
  const seen = new Set(events.map(({ event }) => stepOf(event)));
  const hasRun =
    run.state === 'succeeded' ||
    run.exitCode !== undefined ||
    ofKind(events, SUMMARY)?.event.data.commandExitCode != null;
  const reached = Math.max(...EXPECTED.map(([step]) => (seen.has(step) ? step : 0)));
  const wasLaunched = hasRun || seen.has(Step.spawned) || seen.has(Step.command);
  // A spec may have no command, and then succeeds with no spawn and no exit code.
  const hasCommand = run.exitCode !== undefined || seen.has(Step.spawned) || seen.has(Step.command);
  const isDue = (step: Step, isOfCommand: boolean): boolean =>
    (!isOpen(run) || step < reached) && (!isOfCommand || (step === Step.started ? wasLaunched : hasCommand));
  return EXPECTED.filter(([step, , isOfCommand = false]) => !seen.has(step) && isDue(step, isOfCommand)).map(
    ([, name]) => name,
  );
}

/** Remarks on whether a run's events are all there, and agree. See `RunFile` for `missed` and `unread`. */
export function recordRemarks(
  run: Run,
  events: readonly Numbered[],
  missed: number,
  unread: number,
): Remark[] {
  const missing = missingSteps(run, events);
  const conflicts = [...falseSuccess(events), ...disagreements(run, events)];
  const doubts = [
    missing.length > 0 && `Not whole. Not seen: ${listOf(missing, missing.length)}.`,
    missed > 0 && `${plural(missed, 'event')} of the stream could not be had, and some may be its own.`,
    unread > 0 &&
      `This verdict leaves ${plural(unread, 'event')} of a busy run unread. A report reads them all.`,
    run.isMingled && 'It ran beside a run with the same id, so their events were told apart by inference.',
  ].flatMap((text) => (text ? remark('warn', text) : []));
  if (conflicts.length > 0) return [...conflicts, ...doubts];
  if (doubts.length > 0)
    return [...doubts, remark('quiet', 'The events that were seen agree with each other.')];
  const all = `its ${plural(events.length, 'event')}`;
  return isOpen(run)
    ? [remark('quiet', `It has not ended. So far no step is missing, and ${all} agree.`)]
    : [remark('good', `Whole and consistent: every usual step is there, and ${all} agree.`)];
}
