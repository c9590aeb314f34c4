import { getBOMEncoding } from '@exodus/bytes/encoding-browser.js';

/** Turns a file's chunks into text. Bytes that are not text become U+FFFD, which an event may also really hold. */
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
