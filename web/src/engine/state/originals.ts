/** Five quadruplings of this just hold a full window. */
const FIRST_CAPACITY = 1536;
const FAST_GROWTH_UP_TO = 1_000_000;
const MOST_LOAD = 0.75;
const EMPTY = 0;

/** The earliest copy of each event, by its identity. A Map would take three times the memory. */
export class Originals<Original extends { seq: number }> {
  #identities = new Float64Array(FIRST_CAPACITY);
  #originals = new Array<Original | undefined>(FIRST_CAPACITY);
  #size = 0;

  get(identity: number): Original | undefined {
    return this.#originals[this.#bucketOf(identity)];
  }

  set(identity: number, original: Original): void {
    const bucket = this.#bucketOf(identity);
    if (this.#identities[bucket] === EMPTY) this.#size++;
    this.#identities[bucket] = identity;
    this.#originals[bucket] = original;
    if (this.#size > this.#identities.length * MOST_LOAD)
      this.#rebuild(this.#identities.length * (this.#size < FAST_GROWTH_UP_TO ? 4 : 2), 0);
  }

  forgetBefore(seq: number): void {
    this.#rebuild(this.#identities.length, seq);
  }

  #bucketOf(identity: number): number {
    const identities = this.#identities;
    let bucket = (identity & 0x7fffffff) % identities.length;
    while (identities[bucket] !== EMPTY && identities[bucket] !== identity)
      bucket = (bucket + 1) % identities.length;
    return bucket;
  }

  #rebuild(capacity: number, firstKept: number): void {
    const [identities, originals] = [this.#identities, this.#originals];
    this.#identities = new Float64Array(capacity);
    this.#originals = new Array(capacity);
    this.#size = 0;
    for (let bucket = 0; bucket < identities.length; bucket++) {
      const original = originals[bucket];
      if (original && (firstKept === 0 || original.seq >= firstKept))
        this.set(identities[bucket] as number, original);
    }
  }
}
