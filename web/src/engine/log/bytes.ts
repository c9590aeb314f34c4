import { BACKSLASH, QUOTE } from '../../lib/json-text.ts';

/** One buffer, by the byte and four at a time. A word may be read or written past the last byte. */
export interface Bytes {
  bytes: Uint8Array;
  words: DataView;
}

export function bytesOf(length: number): Bytes {
  const buffer = new ArrayBuffer(length + 4);
  return { bytes: new Uint8Array(buffer, 0, length), words: new DataView(buffer) };
}

/** `word & FIRST_BYTES[n]` keeps the first n bytes of a little-endian word. */
export const FIRST_BYTES = [0, 0xff, 0xffff, 0xffffff];

/** Whether any of a word's four bytes is a quote or a backslash. XOR makes such a byte zero. */
function endsPlainText(word: number): boolean {
  const quotes = word ^ 0x22222222;
  const backslashes = word ^ 0x5c5c5c5c;
  return (
    ((((quotes - 0x01010101) & ~quotes) | ((backslashes - 0x01010101) & ~backslashes)) & 0x80808080) !== 0
  );
}

/** Just past the JSON string that begins at `start`. Throws, or passes the buffer's end, if it is not closed. */
export function endOfString({ bytes, words }: Bytes, start: number): number {
  let at = start + 1;
  while (!endsPlainText(words.getInt32(at, true))) at += 4;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}
