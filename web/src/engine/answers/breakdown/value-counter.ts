import { ValueIndex, withRoom } from './value-index.ts';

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

/** The value is `text`, or its stretch from `start` to `end`. `count` is above zero. */
export type AddCount = (text: string, count: number, failed: number, start?: number, end?: number) => void;

/** How many items a part has, and how many of them have a value. */
interface Coverage {
  total: number;
  valued: number;
}

/** Counts some items. The same function gives the same counts, so it is called once. */
export type Part = (add: AddCount) => Coverage;

interface Counted extends Coverage {
  /** For each value in turn: its id, its count and its failures. */
  shares: number[];
}

const UNITS_A_VALUE = 128;
const MOST_GONE_VALUES = 10_000;

/** Counts by value over a list of parts. When the list changes, only the parts that came or went are visited. */
export class ValueCounter implements Coverage {
  total = 0;
  valued = 0;
  distinct = 0;
  #index = new ValueIndex();
  /** For each id in turn: its count and its failures. */
  #sums = new Int32Array(1 << 8);
  readonly #counted = new Set<Counted>();
  /** Weak, so that a counter that is no longer asked for does not keep old events in memory. */
  readonly #byPart = new WeakMap<Part, Counted>();
  #shares: number[] = [];
  readonly #mostValues: number;

  /** Past `mostValues` different values, older parts are left out. */
  constructor(mostValues = Infinity) {
    this.#mostValues = mostValues;
  }

  /** The parts are oldest first. Unless the result is `whole`, older ones have been left out. */
  update(parts: readonly Part[], isOutOfTime: () => boolean): 'whole' | 'late' | 'full' {
    const kept = new Set(parts.map((part) => this.#countedOf(part)));
    for (const counted of this.#counted) if (!kept.has(counted)) this.#remove(counted);
    const gone = this.#index.size - this.distinct;
    // Values that have gone keep their room in the index until it is made anew.
    const mostGone = this.#fullness >= 1 ? this.distinct / 2 : Math.max(this.distinct, MOST_GONE_VALUES);
    if (gone > mostGone || this.#fullness > 2) this.#clear();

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
    return this.#sums[2 * this.#index.idOf(value, 0, value.length, true)] ?? 0;
  }

  /** The values that at least so many have, in no order. */
  *counts(least = 1): Generator<Count> {
    for (let id = 0; id < this.#index.size; id++)
      if ((this.#sums[2 * id] as number) >= least) yield this.#countAt(id);
  }

  /** In order, without sorting them all. Of the values that tie for the last place, the first met stay. */
  commonest(limit: number): Count[] {
    const sums = this.#sums;
    const top: { id: number; count: number }[] = [];
    let least = 0;
    for (let id = 0; id < this.#index.size; id++) {
      const count = sums[2 * id] as number;
      if (count <= least) continue;
      top.splice(top.findLastIndex((known) => known.count >= count) + 1, 0, { id, count });
      if (top.length > limit) top.pop();
      least = top[limit - 1]?.count ?? 0;
    }
    return top
      .map(({ id }) => this.#countAt(id))
      .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1));
  }

  get #fullness(): number {
    return Math.max(this.#index.size, this.#index.unitCount / UNITS_A_VALUE) / this.#mostValues;
  }

  #countAt(id: number): Count {
    return {
      value: this.#index.textOf(id),
      count: this.#sums[2 * id] as number,
      failed: this.#sums[2 * id + 1] as number,
      decided: this.#sums[2 * id] as number,
    };
  }

  #countedOf(part: Part): Counted | undefined {
    const counted = this.#byPart.get(part);
    return counted && this.#counted.has(counted) ? counted : undefined;
  }

  readonly #add: AddCount = (text, count, failed, start = 0, end = text.length) => {
    const id = this.#index.idOf(text, start, end);
    this.#sums = withRoom(this.#sums, 2 * id + 2);
    this.#change(id, count, failed);
    this.#shares.push(id, count, failed);
  };

  #change(id: number, count: number, failed: number): void {
    const before = this.#sums[2 * id] as number;
    this.distinct += Number(before === 0) - Number(before + count === 0);
    this.#sums[2 * id] = before + count;
    (this.#sums[2 * id + 1] as number) += failed;
  }

  #count(part: Part): void {
    this.#shares = [];
    const { total, valued } = part(this.#add);
    const counted = { total, valued, shares: this.#shares };
    this.total += total;
    this.valued += valued;
    this.#counted.add(counted);
    this.#byPart.set(part, counted);
  }

  #remove(counted: Counted): void {
    const { total, valued, shares } = counted;
    for (let at = 0; at < shares.length; at += 3)
      this.#change(shares[at] as number, -(shares[at + 1] as number), -(shares[at + 2] as number));
    this.total -= total;
    this.valued -= valued;
    this.#counted.delete(counted);
  }

  #clear(): void {
    for (const counted of this.#counted) this.#remove(counted);
    this.#index = new ValueIndex();
  }
}
