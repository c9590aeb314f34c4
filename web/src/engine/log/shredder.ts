import { BACKSLASH, COLON, isPunctuation, QUOTE, SPACE } from '../json-text.ts';
import { type Bytes, ByteTable, bytesOf, HASH_SEED, mix } from './byte-table.ts';
import { HOLE, Shape } from './shape.ts';

const MAX_KNOWN_BYTES = 4_000_000;
const USUAL_BYTES = 1 << 16;
const HOLE_BYTE = HOLE.charCodeAt(0);
const encoder = new TextEncoder();

/** Whether any of a word's four bytes is a quote or a backslash. XOR makes such a byte zero. */
function endsPlainText(word: number): boolean {
  const quotes = word ^ 0x22222222;
  const backslashes = word ^ 0x5c5c5c5c;
  return (
    ((((quotes - 0x01010101) & ~quotes) | ((backslashes - 0x01010101) & ~backslashes)) & 0x80808080) !== 0
  );
}

/** Cuts events into a shape and values. It forgets shapes past a bound; segments keep the ones they use. */
export class Shredder {
  readonly #text = bytesOf(USUAL_BYTES);
  readonly #skeleton = bytesOf(USUAL_BYTES);
  #skeletons = new ByteTable();
  #shapes: Shape[] = [];

  /** Adds the values of valid JSON to `tokens`, and their codes to `codes`. It runs for every byte of every event. */
  shred(json: string, isSigned: boolean, tokens: ByteTable, codes: number[]): Shape {
    // UTF-8 takes at most three bytes for each unit of a string.
    const room = json.length * 3 + 1;
    const text = room < USUAL_BYTES ? this.#text : bytesOf(room);
    const skeleton = room < USUAL_BYTES ? this.#skeleton : bytesOf(room);
    const { bytes, words } = text;
    const { bytes: keptBytes, words: keptWords } = skeleton;
    const length = encoder.encodeInto(json, bytes).written;
    let kept = 0;
    let skeletonHash = HASH_SEED;
    for (let at = 0; at < length; ) {
      const start = at;
      const keptBefore = kept;
      let byte = bytes[at++] as number;
      keptBytes[kept++] = byte;
      let hash = mix(HASH_SEED, byte);
      if (byte === QUOTE) {
        // A string is kept in case it is a key, and taken back if it is not.
        for (let word = words.getInt32(at, true); !endsPlainText(word); word = words.getInt32(at, true)) {
          keptWords.setInt32(kept, word, true);
          hash = mix(hash, word);
          at += 4;
          kept += 4;
        }
        do {
          byte = keptBytes[kept++] = bytes[at++] as number;
          if (byte === BACKSLASH) keptBytes[kept++] = bytes[at++] as number;
          hash = mix(hash, byte);
        } while (byte !== QUOTE);
        let next = at;
        while (next < length && (bytes[next] as number) <= SPACE) next++;
        if (next < length && bytes[next] === COLON) {
          skeletonHash = mix(skeletonHash, hash);
          continue;
        }
      } else if (isPunctuation(byte)) {
        skeletonHash = mix(skeletonHash, byte);
        continue;
      } else {
        while (at < length && !isPunctuation(bytes[at] as number)) hash = mix(hash, bytes[at++] as number);
      }
      codes.push(tokens.codeOf(text, start, at, hash));
      keptBytes[keptBefore] = HOLE_BYTE;
      kept = keptBefore + 1;
    }
    keptBytes[kept++] = isSigned ? 1 : 0;
    return this.#shapeOf(skeleton, kept, skeletonHash, isSigned);
  }

  #shapeOf(skeleton: Bytes, length: number, hash: number, isSigned: boolean): Shape {
    if (this.#skeletons.bytes > MAX_KNOWN_BYTES) {
      this.#skeletons = new ByteTable();
      this.#shapes = [];
    }
    const code = this.#skeletons.codeOf(skeleton, 0, length, hash);
    this.#shapes[code] ??= new Shape(this.#skeletons.textOf(code).slice(0, -1), isSigned);
    return this.#shapes[code];
  }
}
