/** How many events or runs have a value, and how many of those failed. */
export interface Count {
  value: string;
  count: number;
  failed: number;
  /** How many could have failed: all events, and the runs that have a result. */
  decided: number;
}

/** A list's matches by their values of one field. */
export interface Values {
  commonest(limit: number): Count[];
  counts(): Iterable<Count>;
  distinct: number;
  /** How many were counted, and how many of those have a value. */
  total: number;
  valued: number;
  /** Matches that repeat an earlier event, and were not counted. */
  copies: number;
  /** The field has too many values to hold, so older matches were left out. */
  isCut: boolean;
  isPartial: boolean;
}

/** `count` is above zero. */
export type AddCount = (value: string, count: number, failed: number) => void;

/** How many items a part has, and how many of them have a value. */
interface Coverage {
  total: number;
  valued: number;
}

/** Counts some items. The same function gives the same counts, so it is called once. */
export type Part = (add: AddCount) => Coverage;

interface Counted extends Coverage {
  /** What the part added, so that it can be taken away again. */
  shares: [sum: Count, count: number, failed: number][];
}

/** A very long value counts as several towards the limit. */
const CHARACTERS_A_VALUE = 128;

/** Counts by value over a list of parts. When the list changes, only the parts that came or went are visited. */
export class ValueCounter implements Coverage {
  total = 0;
  valued = 0;
  readonly #sums = new Map<string, Count>();
  #characters = 0;
  readonly #counted = new Set<Counted>();
  /** Weak, so that a counter that is no longer asked for does not keep old events in memory. */
  readonly #byPart = new WeakMap<Part, Counted>();
  readonly #mostValues: number;

  /** Past `mostValues` different values, older parts are left out. */
  constructor(mostValues = Infinity) {
    this.#mostValues = mostValues;
  }

  get distinct(): number {
    return this.#sums.size;
  }

  /** The parts are oldest first. Unless the result is `whole`, older ones have been left out. */
  update(parts: readonly Part[], isOutOfTime: () => boolean): 'whole' | 'late' | 'full' {
    const kept = new Set(parts.map((part) => this.#countedOf(part)));
    const isOverfull = this.#fullness > 2;
    for (const counted of this.#counted) if (isOverfull || !kept.has(counted)) this.#remove(counted);

    const newestCounted = parts.findLastIndex((part) => this.#countedOf(part));
    for (let index = parts.length - 1; index >= 0; index--) {
      const part = parts[index] as Part;
      if (this.#countedOf(part)) continue;
      const isNews = newestCounted !== -1 && index > newestCounted;
      if (this.#fullness >= 1 && !isNews) return 'full';
      if (isOutOfTime()) return 'late';
      this.#count(part);
    }
    return 'whole';
  }

  countOf(value: string): number {
    return this.#sums.get(value)?.count ?? 0;
  }

  /** The values that at least so many have, in no order. */
  counts(least = 1): Count[] {
    return [...this.#sums.values()].filter(({ count }) => count >= least);
  }

  /** In order, without sorting them all. Of the values that tie for the last place, the first met stay. */
  commonest(limit: number): Count[] {
    const top: Count[] = [];
    for (const sum of this.#sums.values()) {
      if (sum.count <= (top[limit - 1]?.count ?? 0)) continue;
      top.splice(top.findLastIndex(({ count }) => count >= sum.count) + 1, 0, sum);
      if (top.length > limit) top.pop();
    }
    return top.sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1));
  }

  get #fullness(): number {
    return Math.max(this.#sums.size, this.#characters / CHARACTERS_A_VALUE) / this.#mostValues;
  }

  #countedOf(part: Part): Counted | undefined {
    const counted = this.#byPart.get(part);
    return counted && this.#counted.has(counted) ? counted : undefined;
  }

  #change(sum: Count, count: number, failed: number): void {
    if (sum.count === 0) this.#sums.set(sum.value, sum);
    this.#characters += sum.value.length * (Number(sum.count === 0) - Number(sum.count + count === 0));
    sum.count += count;
    sum.decided += count;
    sum.failed += failed;
    if (sum.count === 0) this.#sums.delete(sum.value);
  }

  #count(part: Part): void {
    const shares: Counted['shares'] = [];
    const { total, valued } = part((value, count, failed) => {
      const sum = this.#sums.get(value) ?? { value, count: 0, failed: 0, decided: 0 };
      this.#change(sum, count, failed);
      shares.push([sum, count, failed]);
    });
    const counted = { total, valued, shares };
    this.total += total;
    this.valued += valued;
    this.#counted.add(counted);
    this.#byPart.set(part, counted);
  }

  #remove(counted: Counted): void {
    for (const [sum, count, failed] of counted.shares) this.#change(sum, -count, -failed);
    this.total -= counted.total;
    this.valued -= counted.valued;
    this.#counted.delete(counted);
  }
}
