import { encodingOf } from '../../lib/encoding.ts';
import { type FileError, UnreadableFile } from './errors.ts';
import { type Bytes, gunzip, isGzip, unpacksPast } from './gzip.ts';

const UNPACK = 'Unpack it, and open what is in it.';
/** What people bring that is not text, by the bytes at an offset. */
const OTHER_FORMATS: readonly (readonly [offset: number, magic: string, refusal: string])[] = [
  [0, 'PK\x03\x04', `This is a zip archive. ${UNPACK}`],
  [257, 'ustar\0', `This is a tar archive. ${UNPACK}`],
  [257, 'ustar  \0', `This is a tar archive. ${UNPACK}`],
  [0, '7z\xbc\xaf', `This is a 7-Zip archive. ${UNPACK}`],
  [0, '\x28\xb5\x2f\xfd', `This file is packed with zstd. ${UNPACK}`],
  [0, '\xfd7zXZ', `This file is packed with xz. ${UNPACK}`],
  [4, '1AY&SY', `This file is packed with bzip2. ${UNPACK}`],
  [0, 'LPKSHHRH', 'This is a binary journal. Open what "journalctl --file FILE -o json --all" prints.'],
  [0, '\xff\xfe\0\0', 'This file is UTF-32. Save it as UTF-8.'],
  [0, '\0\0\xfe\xff', 'This file is UTF-32. Save it as UTF-8.'],
];

const hasAt = (bytes: Uint8Array, offset: number, magic: string): boolean =>
  String.fromCharCode(...bytes.subarray(offset, offset + magic.length)) === magic;

function decoderFor(start: Uint8Array): TextDecoder {
  const other = OTHER_FORMATS.find(([offset, magic]) => hasAt(start, offset, magic));
  if (other) throw new UnreadableFile(other[2]);
  return new TextDecoder(encodingOf(start));
}

function failToRead(error: unknown): never {
  throw new UnreadableFile(`It could not be read, and may be a folder or have moved (${String(error)}).`);
}

export interface Decoded {
  /** The text, a piece at a time. It ends early if a gzipped file is cut off or damaged. */
  pieces: AsyncGenerator<string>;
  /** Of the bytes so far, unpacked. */
  size(): number;
  isDamaged(): boolean;
  /** Some bytes so far were not text in the file's encoding, and stand as U+FFFD. */
  hasBadBytes(): boolean;
}

export interface DecodeOptions {
  maxBytes: number;
  tooLarge(isUnpacked: boolean): FileError;
  /** Awaited now and then, with how many bytes of the file are done. */
  progress(bytes: number): Promise<void>;
}

/** Undoes gzip, UTF-16 and a byte-order mark. */
export async function decode(file: Blob, { maxBytes, tooLarge, progress }: DecodeOptions): Promise<Decoded> {
  const isPacked = await isGzip(file);
  if (file.size > maxBytes) throw tooLarge(false);
  if (isPacked && (await unpacksPast(file, maxBytes, () => progress(0)))) throw tooLarge(true);
  let read = 0;
  const counter = new TransformStream<Bytes, Bytes>({
    transform(chunk, output) {
      read += chunk.length;
      output.enqueue(chunk);
    },
  });
  const counted = file.stream().pipeThrough(counter);
  const reader = (isPacked ? gunzip(counted) : counted).getReader();
  let size = 0;
  let isDamaged = false;
  let hasBadBytes = false;

  async function* pieces(): AsyncGenerator<string> {
    let decoder: TextDecoder | undefined;
    let strict: TextDecoder | undefined;
    try {
      for (;;) {
        const chunk = await reader.read().catch((error: unknown) => {
          if (!isPacked) failToRead(error);
          isDamaged = true;
        });
        if (!chunk?.value) break;
        const bytes = chunk.value;
        size += bytes.length;
        if (size > maxBytes) throw tooLarge(true);
        decoder ??= decoderFor(bytes);
        strict ??= new TextDecoder(decoder.encoding, { fatal: true });
        try {
          if (!hasBadBytes) strict.decode(bytes, { stream: true });
        } catch {
          hasBadBytes = true;
        }
        yield decoder.decode(bytes, { stream: true });
        await progress(read);
      }
      yield decoder?.decode() ?? '';
    } finally {
      await reader.cancel().catch(() => undefined);
    }
  }
  return { pieces: pieces(), size: () => size, isDamaged: () => isDamaged, hasBadBytes: () => hasBadBytes };
}
