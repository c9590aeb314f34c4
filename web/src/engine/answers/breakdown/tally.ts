/** How many events or runs have a value, and how many of those failed. */
export interface Count {
  readonly value: string;
  count: number;
  failed: number;
}

export type AddCount = (value: string, count: number, failed: number) => void;

/** How many items a part has, and how many of them have a value. */
export interface Coverage {
  total: number;
  valued: number;
}

/** Items that never change, and so are counted once. */
export interface Part {
  key: object;
  /** Changes when the same items must be counted again. */
  stamp?: string;
  count(add: AddCount): Coverage;
}

interface Counted extends Coverage {
  stamp: string | undefined;
  sums: Count[];
  /** For each of `sums`, this part's count and then its failures. */
  shares: number[];
}

/** Counts by value over a list of parts. When the list changes, only the parts that came or went are visited. */
export class Tally implements Coverage {
  readonly counts = new Map<string, Count>();
  total = 0;
  valued = 0;
  readonly #counted = new Map<object, Counted>();
  readonly #mostValues: number;

  /** Past `mostValues` different values, older parts are left out. */
  constructor(mostValues = Infinity) {
    this.#mostValues = mostValues;
  }

  /** The parts are oldest first. Unless the result is `whole`, older ones have been left out. */
  update(parts: readonly Part[], isOutOfTime: () => boolean): 'whole' | 'late' | 'full' {
    const wanted = new Map(parts.map((part) => [part.key, part]));
    const isOverfull = this.counts.size > 2 * this.#mostValues;
    for (const [key, counted] of this.#counted) {
      const part = wanted.get(key);
      if (isOverfull || !part || part.stamp !== counted.stamp) this.#remove(key, counted);
    }
    const newestCounted = parts.findLastIndex(({ key }) => this.#counted.has(key));
    for (let place = parts.length - 1; place >= 0; place--) {
      const part = parts[place] as Part;
      if (this.#counted.has(part.key)) continue;
      const isNews = newestCounted !== -1 && place > newestCounted;
      if (this.counts.size >= this.#mostValues && !isNews) return 'full';
      if (isOutOfTime()) return 'late';
      this.#add(part);
    }
    return 'whole';
  }

  #add(part: Part): void {
    const sums: Count[] = [];
    const shares: number[] = [];
    const { total, valued } = part.count((value, count, failed) => {
      let sum = this.counts.get(value);
      if (!sum) {
        sum = { value, count: 0, failed: 0 };
        this.counts.set(value, sum);
      }
      sum.count += count;
      sum.failed += failed;
      sums.push(sum);
      shares.push(count, failed);
    });
    this.total += total;
    this.valued += valued;
    this.#counted.set(part.key, { stamp: part.stamp, total, valued, sums, shares });
  }

  #remove(key: object, { total, valued, sums, shares }: Counted): void {
    sums.forEach((sum, place) => {
      sum.count -= shares[2 * place] as number;
      sum.failed -= shares[2 * place + 1] as number;
      if (sum.count === 0) this.counts.delete(sum.value);
    });
    this.total -= total;
    this.valued -= valued;
    this.#counted.delete(key);
  }
}

const isAhead = (a: Count, b: Count): boolean =>
  a.count === b.count ? a.value < b.value : a.count > b.count;

/** The commonest values, in order, without sorting them all. */
export function commonest(counts: Iterable<Count>, limit: number): Count[] {
  const top: Count[] = [];
  for (const count of counts) {
    const last = top[limit - 1];
    if (last && !isAhead(count, last)) continue;
    top.splice(top.findLastIndex((known) => isAhead(known, count)) + 1, 0, count);
    if (last) top.pop();
  }
  return top;
}
