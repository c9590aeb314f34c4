import { foldRuns } from '../../cellos/run.ts';
import { countUpTo, insertBySeq } from '../sorted.ts';
import type { CellEntry } from './cell-book.ts';
import type { Ranges } from './ranges.ts';

/** The one finding that no single event shows: a run that was destroyed with a secret not seen revoked. */
export class Unrevoked {
  readonly #holders = new WeakMap<CellEntry, number[]>();
  readonly #changed = new Set<CellEntry>();
  /** The `destroyed` events in question. */
  readonly #found: { seq: number }[] = [];
  readonly #gaps: Ranges;
  #version = 0;

  constructor(gaps: Ranges) {
    this.#gaps = gaps;
  }

  /** Called for every mark of a cell. */
  notice(entry: CellEntry, isGrant: boolean): void {
    if (isGrant && !this.#holders.has(entry)) this.#holders.set(entry, []);
    if (this.#holders.has(entry)) this.#changed.add(entry);
  }

  /** Changes when the findings do. */
  version(): number {
    this.#settle();
    return this.#version;
  }

  between(from: number, to: number): number[] {
    this.#settle();
    return this.#found
      .slice(countUpTo(this.#found, from - 1), countUpTo(this.#found, to))
      .map(({ seq }) => seq);
  }

  forgetBefore(seq: number): void {
    this.#settle();
    this.#found.splice(0, countUpTo(this.#found, seq - 1));
  }

  #settle(): void {
    for (const entry of this.#changed) {
      const before = this.#holders.get(entry) ?? [];
      const now = foldRuns(entry.marks).flatMap(({ destroyed, liveSecrets, first }) =>
        destroyed && liveSecrets?.length && !this.#gaps.hasBetween(first.seq, destroyed.seq)
          ? [destroyed.seq]
          : [],
      );
      if (String(now) === String(before)) continue;
      for (const seq of before) {
        const index = countUpTo(this.#found, seq) - 1;
        if (this.#found[index]?.seq === seq) this.#found.splice(index, 1);
      }
      for (const seq of now) insertBySeq(this.#found, { seq });
      this.#holders.set(entry, now);
      this.#version++;
    }
    this.#changed.clear();
  }
}
