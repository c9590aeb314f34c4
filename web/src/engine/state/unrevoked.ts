import type { RunRecord } from '../../cellos/runs/record.ts';
import { hasDeadLease } from '../../cellos/runs/secret-use.ts';
import { Step } from '../../cellos/runs/steps.ts';
import { countUpTo, insertBySeq } from '../../lib/sorted.ts';
import type { Ranges } from '../log/ranges.ts';
import type { CellEntry, RunListener } from './cell-entry.ts';

/** The secrets that a run was granted, and that were not seen revoked. */
function liveSecretsOf({ marks }: RunRecord): Set<string | undefined> {
  const live = new Set<string | undefined>();
  for (const { step, facts } of marks) if (step === Step.granted) live.add(facts.secret);
  for (const { step, facts } of marks) if (step === Step.revoked) live.delete(facts.secret);
  return live;
}

/** Finds the runs that were destroyed with a secret not seen revoked, a failure that no single event shows. */
export class Unrevoked implements RunListener {
  /** The `destroyed` events to judge again, by `seq`, each with its run, or undefined if the run was removed. */
  readonly #changed = new Map<number, RunRecord | undefined>();
  /** The `destroyed` events of the runs that were found, sorted by `seq`. */
  readonly #found: { seq: number }[] = [];
  readonly #gaps: Ranges;
  readonly #settleRuns: () => void;
  #version = 0;

  constructor(gaps: Ranges, settleRuns: () => void) {
    this.#gaps = gaps;
    this.#settleRuns = settleRuns;
  }

  changed(_: CellEntry, run: RunRecord): void {
    if (run.destroyed && run.has(Step.granted)) this.#changed.set(run.destroyed.seq, run);
  }

  removed(run: RunRecord): void {
    if (run.destroyed && run.has(Step.granted)) this.#changed.set(run.destroyed.seq, undefined);
  }

  version(): number {
    this.settle();
    return this.#version;
  }

  between(from: number, to: number): number[] {
    this.settle();
    return this.#found
      .slice(countUpTo(this.#found, from - 1), countUpTo(this.#found, to))
      .map(({ seq }) => seq);
  }

  settle(): void {
    this.#settleRuns();
    for (const [seq, run] of this.#changed) {
      // A run is excused if Vault had already dropped its token, or if a gap may hide the revocation.
      const isFinding =
        run &&
        liveSecretsOf(run).size > 0 &&
        !hasDeadLease(run) &&
        !this.#gaps.hasBetween(run.first.seq, seq);
      const index = countUpTo(this.#found, seq) - 1;
      if (Boolean(isFinding) === (this.#found[index]?.seq === seq)) continue;
      if (isFinding) insertBySeq(this.#found, { seq });
      else this.#found.splice(index, 1);
      this.#version++;
    }
    this.#changed.clear();
  }
}
