import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { CHECKS, type Check, verdictOf } from '../../../cellos/signatures/checks.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { seqAt, timeAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import { arrivalOf } from './arrival.ts';

/** `mismatch` counts events, and the others count runs. */
export interface SignatureFinding {
  kind: 'mismatch' | 'mixed' | 'rekeyed' | 'unsigned' | 'unverifiable';
  count: number;
  since: number | undefined;
  latestSeq: number;
}

type Kind = SignatureFinding['kind'];

const MISMATCHES: readonly Check[] = CHECKS.filter((check) => verdictOf(check) === 'mismatch');

/** A run, or one event. */
type Suspect = Pick<Run, 'firstSeq' | 'lastSeq' | 'firstTime'>;

function kindOf({ signing, isUnproven }: Run): Kind | undefined {
  if (signing !== 'signed') return signing;
  // A signed run is suspect too if its result does not verify, since a forger can sign it all with an unknown key.
  return isUnproven ? 'unverifiable' : undefined;
}

const byKindIn = weakMemo((runs: readonly Run[]) => groupedBy(runs, kindOf));

function mismatchesOf({ store: { checks, log }, at = Infinity }: Context): Suspect[] {
  return (checks.keyFile ? log.segments() : [])
    .flatMap((segment) =>
      MISMATCHES.flatMap((check) => checks.rowsIn(segment).get(check) ?? []).map((row) => ({ segment, row })),
    )
    .map((ref) => ({ firstSeq: seqAt(ref), lastSeq: seqAt(ref), firstTime: timeAt(ref) }))
    .filter(({ lastSeq }) => lastSeq <= at)
    .sort((a, b) => a.firstSeq - b.firstSeq);
}

/** What the signatures show among the events after a `seq`. */
export function signatureFindings(context: Context, after: number): SignatureFinding[] {
  const kinds: Kind[] = ['mismatch', 'mixed', 'rekeyed'];
  if (context.store.checks.isRequired) kinds.push('unsigned', 'unverifiable');
  const parts = context.runs().map(byKindIn);
  return kinds.flatMap((kind) => {
    const all = kind === 'mismatch' ? mismatchesOf(context) : joined(parts.map((own) => own.get(kind) ?? []));
    const suspects = all.filter(({ lastSeq }) => lastSeq > after);
    const [first] = suspects;
    if (!first) return [];
    const latestSeq = suspects.reduce((latest, { lastSeq }) => Math.max(latest, lastSeq), 0);
    const since = arrivalOf(context, first.firstSeq, timeOfRun(first));
    return { kind, count: suspects.length, since, latestSeq };
  });
}
