export interface Decoded {
  /** A UTF-8 byte-order mark stays, because cellctl trips over it. */
  text: string;
  isUtf16: boolean;
}

function encodingOf([first, second]: Uint8Array): string {
  // A manifest begins with an ASCII character, so a zero byte tells UTF-16 even without a mark.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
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
