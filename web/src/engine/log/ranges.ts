import { firstIndex } from '../../lib/sorted.ts';

/** Both ends are included. */
export interface SeqRange {
  from: number;
  to: number;
}

export const sizeOf = ({ from, to }: SeqRange): number => Math.max(0, to - from + 1);

export const overlapOf = (a: SeqRange, b: SeqRange): SeqRange => ({
  from: Math.max(a.from, b.from),
  to: Math.min(a.to, b.to),
});

export const totalOf = (ranges: readonly SeqRange[]): number =>
  ranges.reduce((sum, range) => sum + sizeOf(range), 0);

export const partsWithin = (ranges: readonly SeqRange[], outer: SeqRange): SeqRange[] =>
  ranges.map((range) => overlapOf(range, outer)).filter((part) => sizeOf(part) > 0);

/** Ranges of `seq`, kept in order, with neighbours joined. */
export class Ranges {
  readonly all: SeqRange[] = [];
  /** Increases whenever `add` or `remove` may have changed the ranges. `forgetBefore` leaves it as it is. */
  version = 0;

  add({ from, to }: SeqRange): void {
    this.version++;
    const start = this.#firstReaching(from - 1);
    const end = firstIndex(this.all.length, (index) => (this.all[index]?.from ?? 0) > to + 1);
    const joined = this.all.slice(start, end);
    this.all.splice(start, joined.length, {
      from: Math.min(from, joined[0]?.from ?? from),
      to: Math.max(to, joined.at(-1)?.to ?? to),
    });
  }

  remove({ from, to }: SeqRange): void {
    const start = this.#firstReaching(from);
    const end = firstIndex(this.all.length, (index) => (this.all[index]?.from ?? 0) > to);
    if (end <= start) return;
    this.version++;
    const rest = [
      { from: this.all[start]?.from ?? from, to: from - 1 },
      { from: to + 1, to: this.all[end - 1]?.to ?? to },
    ];
    this.all.splice(start, end - start, ...rest.filter((range) => range.from <= range.to));
  }

  /** Drops the ranges that end before `seq`, except the last, which still shows that older events were missed. */
  forgetBefore(seq: number): void {
    this.all.splice(0, this.#firstReaching(seq) - 1);
  }

  at(seq: number): SeqRange | undefined {
    const range = this.all[this.#firstReaching(seq)];
    return range && range.from <= seq ? range : undefined;
  }

  /** Whether any range has a part after `after` and not past `upTo`. */
  hasBetween(after: number, upTo: number): boolean {
    if (this.all.length === 0 || after >= upTo) return false;
    const range = this.all[this.#firstReaching(after + 1)];
    return range !== undefined && range.from <= upTo;
  }

  /** The parts of a range that these ranges leave out. */
  lackingIn(range: SeqRange): SeqRange[] {
    const between = [...this.all, { from: Infinity }].map(({ from }, index) => ({
      from: (this.all[index - 1]?.to ?? -Infinity) + 1,
      to: from - 1,
    }));
    return partsWithin(between, range).filter(({ from }) => from < Infinity);
  }

  #firstReaching(seq: number): number {
    return firstIndex(this.all.length, (index) => (this.all[index]?.to ?? 0) >= seq);
  }
}

/** The parts of a range that are not in `seqs`, which must be ascending and within the range. */
export function missingIn({ from, to }: SeqRange, seqs: Iterable<number>): SeqRange[] {
  const missing: SeqRange[] = [];
  let expected = from;
  for (const seq of seqs) {
    if (seq > expected) missing.push({ from: expected, to: seq - 1 });
    expected = seq + 1;
  }
  return expected > to ? missing : [...missing, { from: expected, to }];
}
