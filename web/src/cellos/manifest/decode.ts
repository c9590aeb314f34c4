import { encodingOf } from '../../lib/encoding.ts';

export interface Decoded {
  /** A UTF-8 byte-order mark stays, because cellctl trips over it. */
  text: string;
  isUtf16: boolean;
}

/** A file's text, or the first line that is not Unicode. A legacy code page cannot be told from another. */
export function decodeManifest(bytes: Uint8Array): Decoded | { badLine: number } {
  const encoding = encodingOf(bytes);
  const isUtf16 = encoding !== 'utf-8';
  try {
    return { text: new TextDecoder(encoding, { fatal: true, ignoreBOM: !isUtf16 }).decode(bytes), isUtf16 };
  } catch {
    const lines = new TextDecoder(encoding).decode(bytes).split('\n');
    return { badLine: lines.findIndex((line) => line.includes('\ufffd')) + 1 };
  }
}
