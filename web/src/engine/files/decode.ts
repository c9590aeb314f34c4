import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';

/**
 * Decodes a file's chunks. U+FFFD in the text may stand for bad bytes, or may have been written by CellOS, so a
 * second, strict decoder reads the same bytes and sets `hasBadBytes` once it fails.
 */
export class Decoder {
  hasBadBytes = false;
  readonly #text: TextDecoder;
  readonly #check: TextDecoder;

  constructor(start: Uint8Array) {
    this.#text = new TextDecoder(getBOMEncoding(start) ?? undefined);
    this.#check = new TextDecoder(this.#text.encoding, { fatal: true });
  }

  push(bytes: Uint8Array): string {
    try {
      this.#check.decode(bytes, { stream: true });
    } catch {
      this.hasBadBytes = true;
    }
    return this.#text.decode(bytes, { stream: true });
  }
}
