import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { CHECKS, type Check, verdictOf } from '../../../cellos/signatures/checks.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { seqAt, timeAt } from '../../log/segment.ts';
import { checksOf } from '../../signatures/checks.ts';
import type { Scene } from '../scene.ts';

/** `mismatch` counts events, and the others count runs. */
export interface SignatureFinding {
  kind: 'mismatch' | 'mixed' | 'rekeyed' | 'unsigned' | 'unverifiable';
  count: number;
  since: number | undefined;
  latestSeq: number;
}

type Kind = SignatureFinding['kind'];
type Findings = Map<Kind, SignatureFinding>;

const MISMATCHES: readonly Check[] = CHECKS.filter((check) => verdictOf(check) === 'mismatch');

function add(findings: Findings, { kind, count, since, latestSeq }: SignatureFinding): void {
  const sum = findings.get(kind) ?? { kind, count: 0, since, latestSeq };
  findings.set(kind, sum);
  sum.count += count;
  sum.latestSeq = Math.max(sum.latestSeq, latestSeq);
  if (since !== undefined) sum.since = Math.min(sum.since ?? since, since);
}

function kindOf({ signing, isUnproven }: Run): Kind | undefined {
  if (signing !== 'signed') return signing;
  // A forger may wrap a whole run in envelopes of a key that nobody has.
  return isUnproven ? 'unverifiable' : undefined;
}

const findingsOfRuns = weakMemo((runs: readonly Run[]) => {
  const findings: Findings = new Map();
  for (const run of runs) {
    const kind = kindOf(run);
    if (kind) add(findings, { kind, count: 1, since: timeOfRun(run), latestSeq: run.lastSeq });
  }
  return [...findings.values()];
});

function addMismatches(findings: Findings, { store, at = Infinity }: Scene, from: number): void {
  const checks = checksOf(store);
  for (const segment of checks.keyFile ? store.log.segments() : []) {
    const rows = checks.rowsIn(segment);
    for (const row of MISMATCHES.flatMap((check) => rows.get(check) ?? [])) {
      const [latestSeq, since] = [seqAt({ segment, row }), timeAt({ segment, row })];
      if (latestSeq <= at && (since ?? from) >= from)
        add(findings, { kind: 'mismatch', count: 1, since, latestSeq });
    }
  }
}

/** What the signatures show from a time on. `parts` are the runs of that range. */
export function signatureFindings(
  scene: Scene,
  from: number,
  parts: readonly (readonly Run[])[],
): SignatureFinding[] {
  const findings: Findings = new Map();
  addMismatches(findings, scene, from);
  for (const finding of parts.flatMap(findingsOfRuns)) add(findings, finding);
  const kinds: Kind[] = ['mismatch', 'mixed', 'rekeyed'];
  if (checksOf(scene.store).isRequired) kinds.push('unsigned', 'unverifiable');
  return kinds.flatMap((kind) => findings.get(kind) ?? []);
}
