import type { CellosEvent } from '../../cellos/event.ts';
import { textOf } from '../../cellos/json.ts';
import { mix, mixText } from '../../lib/hash.ts';

const FIRST_CAPACITY = 1024;
/** Growing costs a pass over the table, and a small one takes little room. */
const FAST_GROWTH_UP_TO = 100_000;
const MOST_LOAD = 0.75;
const EMPTY = 0;

/**
 * 52 bits that tell an event from all others; undefined if it has no id. CloudEvents promises that
 * `source` and `id` are enough, but CellOS 0.6 uses one id for every baseline attestation.
 */
export function identityOf({ attributes, source, type, cellId, time = 0 }: CellosEvent): number | undefined {
  const id = textOf(attributes.id);
  if (id === undefined) return undefined;
  const low = mixText(mixText(mix(1, time), id), source);
  const high = mixText(mixText(mixText(mix(2, time), id), cellId), type.slice(-24));
  return (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
}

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
    const mask = identities.length - 1;
    let bucket = identity & mask;
    while (identities[bucket] !== EMPTY && identities[bucket] !== identity) bucket = (bucket + 1) & mask;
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
