import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';

/**
 * Decodes a file's chunks. A decoder writes U+FFFD for bad bytes, but CellOS also writes that character into events.
 * Only a strict decoder tells the two apart, and `hasBadBytes` says that one has failed.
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
