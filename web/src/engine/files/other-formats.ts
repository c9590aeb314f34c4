import { UnreadableFile } from './errors.ts';

const UNPACK = 'Unpack it, and open what is in it.';
const OTHER_FORMATS: readonly (readonly [offset: number, magic: string, refusal: string])[] = [
  [0, 'PK\x03\x04', `This is a zip archive. ${UNPACK}`],
  [257, 'ustar\0', `This is a tar archive. ${UNPACK}`],
  [257, 'ustar  \0', `This is a tar archive. ${UNPACK}`],
  [0, '7z\xbc\xaf', `This is a 7-Zip archive. ${UNPACK}`],
  [0, '\x28\xb5\x2f\xfd', `This file is packed with zstd. ${UNPACK}`],
  [0, '\xfd7zXZ', `This file is packed with xz. ${UNPACK}`],
  [4, '1AY&SY', `This file is packed with bzip2. ${UNPACK}`],
  [0, 'LPKSHHRH', 'This is a binary journal. Open what "journalctl --file FILE -o json --all" prints.'],
];

/** Throws UnreadableFile, with what to do instead, if a file begins as an archive or a binary log does. */
export function refuseOtherFormats(start: Uint8Array): void {
  for (const [offset, magic, refusal] of OTHER_FORMATS) {
    if (String.fromCharCode(...start.subarray(offset, offset + magic.length)) === magic)
      throw new UnreadableFile(refusal);
  }
}
