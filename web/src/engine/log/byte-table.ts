import { shortHash } from '../../lib/hash.ts';
import { type Bytes, bytesOf, FIRST_BYTES } from './bytes.ts';

const [NEWLINE, COMMA] = [0x0a, 0x2c];
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
// `joined` reuses this buffer, since it runs whenever the open segment is rebuilt. New ones would trigger major GCs.
const USUAL_JOINED = bytesOf(1 << 18);

/** Adds a word to a hash. Multiplying carries bits only upwards, so the rotation brings the high bits back down. */
const mix = (hash: number, word: number): number =>
  Math.imul(((hash << 5) | (hash >>> 27)) ^ word, 0x9e3779b1);

function hashOf({ words }: Bytes, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) hash = mix(hash, words.getInt32(at, true));
  hash = mix(hash, words.getInt32(at, true) & (FIRST_BYTES[end - at] as number));
  return shortHash(hash ^ (hash >>> 15));
}

/**
 * Interns UTF-8 byte strings: gives each distinct string a code, counting from 0. It allocates nothing for a string
 * that it has seen, whereas a Map of strings takes most of the time spent on an event.
 */
export class ByteTable {
  /** The byte strings, each followed by a line break. */
  #pool = bytesOf(1 << 16);
  readonly #starts = [0];
  readonly #hashes: number[] = [];
  /** Open addressing; each bucket has a code plus one, or 0 if it is empty. */
  #buckets = new Int32Array(1 << 13);

  get size(): number {
    return this.#hashes.length;
  }

  get bytes(): number {
    return this.#starts[this.size] as number;
  }

  codeOf(source: Bytes, start: number, end: number): number {
    const hash = hashOf(source, start, end);
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    let bucket = hash & mask;
    for (let code = (buckets[bucket] as number) - 1; code >= 0; code = (buckets[bucket] as number) - 1) {
      if (this.#hashes[code] === hash && this.endOfMatch(code, source, start, end) === end) return code;
      bucket = (bucket + 1) & mask;
    }
    this.#store(source, start, end);
    this.#hashes.push(hash);
    buckets[bucket] = this.size;
    if (this.size * 2 > buckets.length) this.#grow();
    return this.size - 1;
  }

  /** If `source` has this code's bytes at `start`, ending by `limit`, the offset just past them. Otherwise -1. */
  endOfMatch(code: number, { words }: Bytes, start: number, limit: number): number {
    const pool = this.#pool.words;
    const shift = (this.#starts[code] as number) - start;
    const end = (this.#starts[code + 1] as number) - 1 - shift;
    if (end > limit) return -1;
    let at = start;
    for (; at + 4 <= end; at += 4)
      if (pool.getInt32(at + shift, true) !== words.getInt32(at, true)) return -1;
    const rest = pool.getInt32(at + shift, true) ^ words.getInt32(at, true);
    return (rest & (FIRST_BYTES[end - at] as number)) === 0 ? end : -1;
  }

  /** Each byte string parsed as JSON, by its code. Throws unless each is one valid value. */
  parsed(): unknown[] {
    const list = this.#pool.bytes.slice(0, this.bytes);
    for (let code = 1; code <= this.size; code++) list[(this.#starts[code] as number) - 1] = COMMA;
    return JSON.parse(`[${decoder.decode(list)}0]`);
  }

  /** The byte strings as one text, in the order given, and where each begins. None may contain a line break. */
  joined(order: Uint32Array): { text: string; offsets: Uint32Array } {
    const [starts, { words }] = [this.#starts, this.#pool];
    const joined = this.bytes <= USUAL_JOINED.bytes.length ? USUAL_JOINED : bytesOf(this.bytes);
    const offsets = new Uint32Array(order.length + 1);
    for (let bucket = 0; bucket < order.length; bucket++) {
      const code = order[bucket] as number;
      const end = starts[code + 1] as number;
      const shift = (offsets[bucket] as number) - (starts[code] as number);
      for (let at = starts[code] as number; at < end; at += 4)
        joined.words.setInt32(at + shift, words.getInt32(at, true), true);
      offsets[bucket + 1] = end + shift;
    }
    const text = decoder.decode(joined.bytes.subarray(0, this.bytes));
    if (text.length !== this.bytes) {
      for (let code = 1; code < offsets.length; code++)
        offsets[code] = text.indexOf('\n', offsets[code - 1]) + 1;
    }
    return { text, offsets };
  }

  #store({ words }: Bytes, start: number, end: number): void {
    const shift = this.bytes - start;
    if (end + shift >= this.#pool.bytes.length) {
      const larger = bytesOf((end + shift + 1) * 3);
      larger.bytes.set(this.#pool.bytes);
      this.#pool = larger;
    }
    const { bytes: poolBytes, words: poolWords } = this.#pool;
    for (let at = start; at < end; at += 4) poolWords.setInt32(at + shift, words.getInt32(at, true), true);
    poolBytes[end + shift] = NEWLINE;
    this.#starts.push(end + shift + 1);
  }

  #grow(): void {
    const buckets = new Int32Array(this.#buckets.length * 4);
    const mask = buckets.length - 1;
    this.#hashes.forEach((hash, code) => {
      let bucket = hash & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = code + 1;
    });
    this.#buckets = buckets;
  }
}
