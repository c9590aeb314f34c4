import { getBOMEncoding, legacyHookDecode } from '@exodus/bytes/encoding-browser.js';

export interface Decoded {
  /** A UTF-8 byte-order mark is kept, because it can make cellctl refuse the file. */
  text: string;
  isUtf16: boolean;
}

/** A file's text, or the number of its first line that cannot be decoded. */
export function decodeManifest(bytes: Uint8Array): Decoded | { badLine: number } {
  const text = legacyHookDecode(bytes);
  const badLine = text.split(/\r\n?|\n/).findIndex((line) => /[\ufffd\0]/.test(line)) + 1;
  if (badLine > 0) return { badLine };
  const mark = getBOMEncoding(bytes);
  return mark === 'utf-8' ? { text: `\ufeff${text}`, isUtf16: false } : { text, isUtf16: mark !== null };
}
