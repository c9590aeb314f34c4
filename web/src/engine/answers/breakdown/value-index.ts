const UNITS_A_CALL = 4096;

/** The same numbers, with room for at least `length`. */
export function withRoom<Numbers extends Int32Array | Uint16Array>(
  numbers: Numbers,
  length: number,
): Numbers {
  if (numbers.length >= length) return numbers;
  const larger = new (numbers.constructor as new (length: number) => Numbers)(length * 4);
  larger.set(numbers);
  return larger;
}

/**
 * Numbers distinct stretches of text. A Map needs a string for each, which is most of the cost of
 * a field with many values, and such a slice keeps its whole segment in memory.
 */
export class ValueIndex {
  size = 0;
  /** The values' UTF-16 units, end to end, and where each value begins. */
  #units = new Uint16Array(1 << 12);
  #starts = new Int32Array(1 << 8);
  /** Open addressing. A bucket is a hash, then an id plus one. */
  #buckets = new Int32Array(1 << 9);

  get unitCount(): number {
    return this.#starts[this.size] as number;
  }

  /** The id of `text` from `start` to `end`. A new value gets the next id, or with `isAsking` gives -1. */
  idOf(text: string, start: number, end: number, isAsking = false): number {
    const at = this.unitCount;
    const length = end - start;
    this.#units = withRoom(this.#units, at + length);
    const [units, buckets] = [this.#units, this.#buckets];
    // It is written after the last value, and stays there if it is new.
    let hash = length;
    for (let offset = 0; offset < length; offset++) {
      const unit = text.charCodeAt(start + offset);
      units[at + offset] = unit;
      hash = (Math.imul(hash, 33) + unit) | 0;
    }
    hash = Math.imul(hash ^ (hash >>> 16), 0x9e3779b1);
    hash ^= hash >>> 15;
    const mask = buckets.length - 1;
    let bucket = (hash << 1) & mask;
    for (; buckets[bucket + 1] !== 0; bucket = (bucket + 2) & mask) {
      const id = (buckets[bucket + 1] as number) - 1;
      if (buckets[bucket] === hash && this.#isAt(id, at, length)) return id;
    }
    if (isAsking) return -1;
    buckets[bucket] = hash;
    buckets[bucket + 1] = ++this.size;
    this.#starts = withRoom(this.#starts, this.size + 1);
    this.#starts[this.size] = at + length;
    if (this.size * 4 > buckets.length) this.#grow();
    return this.size - 1;
  }

  textOf(id: number): string {
    const end = this.#starts[id + 1] as number;
    let text = '';
    for (let at = this.#starts[id] as number; at < end; at += UNITS_A_CALL)
      text += Reflect.apply(
        String.fromCharCode,
        null,
        this.#units.subarray(at, Math.min(end, at + UNITS_A_CALL)),
      );
    return text;
  }

  #isAt(id: number, at: number, length: number): boolean {
    const units = this.#units;
    const start = this.#starts[id] as number;
    if (this.#starts[id + 1] !== start + length) return false;
    for (let offset = 0; offset < length; offset++)
      if (units[start + offset] !== units[at + offset]) return false;
    return true;
  }

  #grow(): void {
    const old = this.#buckets;
    const buckets = new Int32Array(old.length * 4);
    const mask = buckets.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let bucket = ((old[from] as number) << 1) & mask;
      while (buckets[bucket + 1] !== 0) bucket = (bucket + 2) & mask;
      buckets[bucket] = old[from] as number;
      buckets[bucket + 1] = old[from + 1] as number;
    }
    this.#buckets = buckets;
  }
}
