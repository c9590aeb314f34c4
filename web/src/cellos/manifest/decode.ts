import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-browser.js';

export interface Decoded {
  /** A UTF-8 byte-order mark stays, because cellctl trips over it. */
  text: string;
  isUtf16: boolean;
}

/** A file's text, or its first line that is not text. */
export function decodeManifest(bytes: Uint8Array): Decoded | { badLine: number } {
  const text = legacyHookDecode(bytes);
  const badLine = text.split(/\r\n?|\n/).findIndex((line) => /[\ufffd\0]/.test(line)) + 1;
  if (badLine > 0) return { badLine };
  const mark = getBOMEncoding(bytes);
  return mark === 'utf-8' ? { text: `\ufeff${text}`, isUtf16: false } : { text, isUtf16: mark !== null };
}
