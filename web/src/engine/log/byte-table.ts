const NEWLINE = 0x0a;
const decoder = new TextDecoder();

export const HASH_SEED = 0x811c9dc5 | 0;
/** Takes a byte or a word. The rotation lets a word's high bytes reach the low bits. */
export const mix = (hash: number, value: number): number =>
  Math.imul(((hash << 5) | (hash >>> 27)) ^ value, 0x9e3779b1);

/** One buffer, by the byte and four at a time. A word may be read or written past the last byte. */
export interface Bytes {
  bytes: Uint8Array;
  words: DataView;
}

export function bytesOf(length: number): Bytes {
  const buffer = new ArrayBuffer(length + 4);
  return { bytes: new Uint8Array(buffer, 0, length), words: new DataView(buffer) };
}

/**
 * Numbers distinct runs of UTF-8. A Map of strings does the same, and was most of the cost of an
 * event: this one allocates nothing for a value that it has seen.
 */
export class ByteTable {
  /** Each run, followed by a line break. */
  #pool = bytesOf(1 << 12);
  readonly #starts = [0];
  readonly #hashes: number[] = [];
  /** Open addressing; each place holds a code plus one. */
  #places = new Int32Array(1 << 8);

  get size(): number {
    return this.#hashes.length;
  }

  get bytes(): number {
    return this.#starts[this.size] as number;
  }

  codeOf(source: Bytes, start: number, end: number, fullHash: number): number {
    // Thirty bits are a small integer to every engine.
    const hash = (fullHash ^ (fullHash >>> 15)) & 0x3fffffff;
    const places = this.#places;
    const mask = places.length - 1;
    let place = hash & mask;
    for (let code = (places[place] as number) - 1; code >= 0; code = (places[place] as number) - 1) {
      if (this.#hashes[code] === hash && this.#holds(code, source, start, end)) return code;
      place = (place + 1) & mask;
    }
    this.#store(source, start, end);
    places[place] = this.#hashes.push(hash);
    if (this.size * 2 > places.length) this.#grow();
    return this.size - 1;
  }

  textOf(code: number): string {
    return decoder.decode(
      this.#pool.bytes.subarray(this.#starts[code], (this.#starts[code + 1] as number) - 1),
    );
  }

  /** The runs as one text, in the order given, and where each begins in it. No run may hold a line break. */
  joined(order: Uint32Array): { text: string; offsets: Uint32Array } {
    const [starts, { words }] = [this.#starts, this.#pool];
    const joined = bytesOf(this.bytes);
    const offsets = new Uint32Array(order.length + 1);
    for (let place = 0; place < order.length; place++) {
      const code = order[place] as number;
      const end = starts[code + 1] as number;
      const shift = (offsets[place] as number) - (starts[code] as number);
      for (let at = starts[code] as number; at < end; at += 4)
        joined.words.setInt32(at + shift, words.getInt32(at, true), true);
      offsets[place + 1] = end + shift;
    }
    const text = decoder.decode(joined.bytes);
    if (text.length !== this.bytes) {
      for (let code = 1; code < offsets.length; code++)
        offsets[code] = text.indexOf('\n', offsets[code - 1]) + 1;
    }
    return { text, offsets };
  }

  #holds(code: number, { bytes, words }: Bytes, start: number, end: number): boolean {
    const { bytes: poolBytes, words: poolWords } = this.#pool;
    const shift = (this.#starts[code] as number) - start;
    if (this.#starts[code + 1] !== end + shift + 1) return false;
    let at = start;
    for (; at + 4 <= end; at += 4)
      if (poolWords.getInt32(at + shift, true) !== words.getInt32(at, true)) return false;
    for (; at < end; at++) if (poolBytes[at + shift] !== bytes[at]) return false;
    return true;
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
    const places = new Int32Array(this.#places.length * 8);
    const mask = places.length - 1;
    this.#hashes.forEach((hash, code) => {
      let place = hash & mask;
      while (places[place] !== 0) place = (place + 1) & mask;
      places[place] = code + 1;
    });
    this.#places = places;
  }
}
