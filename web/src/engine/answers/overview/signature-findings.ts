import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { CHECKS, type Check, verdictOf } from '../../../cellos/signatures/checks.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { seqAt, timeAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import { arrivalOf } from './arrival.ts';

/** `mismatch` counts events, and the others count runs. */
export interface SignatureFinding {
  kind: 'mismatch' | 'mixed' | 'rekeyed' | 'unsigned' | 'unverifiable';
  count: number;
  since: number | undefined;
  firstSeq: number;
  latestSeq: number;
}

type Kind = SignatureFinding['kind'];
type Findings = Map<Kind, SignatureFinding>;

const MISMATCHES: readonly Check[] = CHECKS.filter((check) => verdictOf(check) === 'mismatch');

function add(findings: Findings, added: SignatureFinding): void {
  const sum = findings.get(added.kind) ?? { ...added, count: 0 };
  findings.set(added.kind, sum);
  sum.count += added.count;
  sum.latestSeq = Math.max(sum.latestSeq, added.latestSeq);
  if (added.firstSeq < sum.firstSeq) Object.assign(sum, { firstSeq: added.firstSeq, since: added.since });
}

function kindOf({ signing, isUnproven }: Run): Kind | undefined {
  if (signing !== 'signed') return signing;
  // A forger may wrap a whole run in envelopes of a key that nobody has.
  return isUnproven ? 'unverifiable' : undefined;
}

function findingsOfRuns(runs: readonly Run[]): SignatureFinding[] {
  const findings: Findings = new Map();
  for (const run of runs) {
    const kind = kindOf(run);
    if (kind)
      add(findings, {
        kind,
        count: 1,
        since: timeOfRun(run),
        firstSeq: run.firstSeq,
        latestSeq: run.lastSeq,
      });
  }
  return [...findings.values()];
}

const digestOf = weakMemo((runs: readonly Run[]) => {
  const ends = runs.map(({ lastSeq }) => lastSeq);
  return { findings: findingsOfRuns(runs), firstEnd: Math.min(...ends), lastEnd: Math.max(...ends) };
});

function addMismatches(findings: Findings, { store, at = Infinity }: Context, after: number): void {
  const { checks } = store;
  for (const segment of checks.keyFile ? store.log.segments() : []) {
    const rows = checks.rowsIn(segment);
    for (const row of MISMATCHES.flatMap((check) => rows.get(check) ?? [])) {
      const [seq, since] = [seqAt({ segment, row }), timeAt({ segment, row })];
      if (seq > after && seq <= at)
        add(findings, { kind: 'mismatch', count: 1, since, firstSeq: seq, latestSeq: seq });
    }
  }
}

/** What the signatures show among the events after a `seq`. */
export function signatureFindings(context: Context, after: number): SignatureFinding[] {
  const findings: Findings = new Map();
  addMismatches(findings, context, after);
  for (const { runs } of context.store.runs(context)) {
    const { findings: ofAll, firstEnd, lastEnd } = digestOf(runs);
    if (lastEnd <= after) continue;
    const own = firstEnd > after ? ofAll : findingsOfRuns(runs.filter(({ lastSeq }) => lastSeq > after));
    for (const finding of own) add(findings, finding);
  }
  const kinds: Kind[] = ['mismatch', 'mixed', 'rekeyed'];
  if (context.store.checks.isRequired) kinds.push('unsigned', 'unverifiable');
  return kinds
    .flatMap((kind) => findings.get(kind) ?? [])
    .map((finding) => ({ ...finding, since: arrivalOf(context, finding.firstSeq, finding.since) }));
}
