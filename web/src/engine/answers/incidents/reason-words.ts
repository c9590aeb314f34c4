import { masked } from '../../../cellos/masking.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { LOCKED_OUT, LOGIN_DENIED, secretFailureOf } from '../../../cellos/secret-failure.ts';
import { tellingPartOf, withoutLead } from '../../../cellos/telling-part.ts';
import { clipMiddle, listOf } from '../../../lib/words.ts';
import { lockedOutAmong } from '../secrets/lockout.ts';

const LONGEST_DETAIL = 160;

/** Masked words for the reason that runs share, or empty. If a broker's error changed, `telling` lists the errors. */
export interface ReasonWords {
  /** The part of the reason that names the cause, for a headline. */
  telling: string;
  /** As much of the reason as is the same for all. */
  whole: string;
}

/** The causes of one outage in the order in which they began, or one cause with the secrets that it affected. */
function knownSecretWords(runs: readonly Run[]): string | undefined {
  const failures = runs
    .toSorted((a, b) => a.lastSeq - b.lastSeq)
    .map(({ reason }) => secretFailureOf(reason));
  const causes = [...new Set(failures.map((failure) => failure?.cause))];
  const outage = failures[0]?.outage;
  if (!failures.every((one) => one?.isKnown && (causes.length === 1 || (outage && one.outage === outage))))
    return undefined;
  if (causes.length > 1) {
    const isLockout = lockedOutAmong(runs).length > 0;
    return causes.map((cause) => (isLockout && cause === LOGIN_DENIED ? LOCKED_OUT : cause)).join('; then ');
  }
  const details = [...new Set(failures.flatMap((failure) => failure?.detail ?? []))];
  const named = listOf(
    details.map((detail) => clipMiddle(masked(detail), LONGEST_DETAIL)),
    2,
  );
  return named ? `${causes[0]}: ${named}` : causes[0];
}

function sharedReasonOf(runs: readonly Run[], isOneWay: boolean): string {
  const pattern = isOneWay ? reasonPatternOf(runs[0] as Run) : '';
  const reasons = new Set(runs.map(({ reason = '' }) => reason.trim()));
  const [shared] = [reasons, new Set([...reasons].map(withoutLead))].find(({ size }) => size === 1) ?? [];
  return pattern && shared ? masked(shared) : pattern.replaceAll('*', '…');
}

export function reasonWordsOf(runs: readonly Run[], isOneWay: boolean): ReasonWords {
  const whole = sharedReasonOf(runs, isOneWay);
  if (!secretFailureOf(runs[0]?.reason)) return { whole, telling: whole && tellingPartOf(whole) };
  // If `secretFailureOf` does not recognise a broker's error, `telling` is the reason without the supervisor's prefix.
  return { whole, telling: knownSecretWords(runs) ?? (withoutLead(whole) || whole) };
}
