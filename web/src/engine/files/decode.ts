import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';

/** Decodes a file's chunks. `hasBadBytes` tells a U+FFFD from bad bytes from one that an event really contains. */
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
