import { BACKSLASH, QUOTE } from '../../lib/json-text.ts';

/** Two views of one buffer. `words` reads 32 bits at a time, and may go up to four bytes past the end. */
export interface Bytes {
  bytes: Uint8Array;
  words: DataView;
}

export function bytesOf(length: number): Bytes {
  const buffer = new ArrayBuffer(length + 4);
  return { bytes: new Uint8Array(buffer, 0, length), words: new DataView(buffer) };
}

/** The same bytes, which are copied only if their buffer has no room for a word past them. */
export function withWords(bytes: Uint8Array): Bytes {
  const { buffer, byteOffset, length } = bytes;
  return buffer.byteLength - byteOffset < length + 4
    ? joinedBytes([bytes])
    : { bytes, words: new DataView(buffer, byteOffset, length + 4) };
}

export function joinedBytes(pieces: readonly Uint8Array[]): Bytes {
  const all = bytesOf(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    all.bytes.set(piece, at);
    at += piece.length;
  }
  return all;
}

/** `word & FIRST_BYTES[n]` keeps the first n bytes of a little-endian word. */
export const FIRST_BYTES = [0, 0xff, 0xffff, 0xffffff];

/** The offset just past the JSON string that begins at `start`, or past the buffer's end if the string is unclosed. */
export function endOfString({ bytes }: Bytes, start: number): number {
  let at = start + 1;
  while (at < bytes.length && bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}
