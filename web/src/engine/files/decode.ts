import { encodingOf } from '../../cellos/encoding.ts';
import { count } from '../../cellos/words.ts';

// At a fault the browser throws away what it has unpacked and we have not read, so it gets little at a time.
const GZIP_SLICE_BYTES = 4096;

/** A file that cannot be opened at all. The message is for the operator. */
export class FileError extends Error {}

export function tooLarge(what: string, limit: number, unit: string): FileError {
  return new FileError(
    `${what} more than the limit of ${count(limit)} ${unit}. Split it, for example with "split -l 500000", and open a part.`,
  );
}

async function bytesAt(file: Blob, start: number, end?: number): Promise<Uint8Array> {
  return new Uint8Array(await file.slice(start, end).arrayBuffer());
}

export interface Decoded {
  /** The text, a piece at a time. It ends early if a gzipped file is cut off or damaged. */
  pieces: AsyncGenerator<string>;
  isDamaged(): boolean;
  /** Some bytes so far were not text in the file's encoding, and stand as U+FFFD. */
  hasBadBytes(): boolean;
}

/** Undoes gzip, UTF-16 and a byte-order mark. `onRead` is told how many bytes of the file are done. */
export async function decode(
  file: Blob,
  maxBytes: number,
  onRead: (bytes: number) => void,
): Promise<Decoded> {
  const [first, second] = await bytesAt(file, 0, 2);
  if (first === 0x50 && second === 0x4b)
    throw new FileError('This is a zip archive. Unpack it, and open the file in it.');
  if (file.size > maxBytes) throw tooLarge('This file is', maxBytes, 'bytes');
  const isGzip = first === 0x1f && second === 0x8b;
  let read = 0;
  const counter = new TransformStream<Uint8Array<ArrayBuffer>, BufferSource>({
    transform(chunk, output) {
      read += chunk.length;
      onRead(read);
      const size = isGzip ? GZIP_SLICE_BYTES : chunk.length;
      for (let at = 0; at < chunk.length; at += size) output.enqueue(chunk.subarray(at, at + size));
    },
    // A write waits until all that was unpacked before has been read. Closing does not.
    flush(output) {
      if (isGzip) output.enqueue(new Uint8Array());
    },
  });
  const counted = file.stream().pipeThrough(counter);
  const reader = (isGzip ? counted.pipeThrough(new DecompressionStream('gzip')) : counted).getReader();
  let isDamaged = false;
  let hasBadBytes = false;

  async function* pieces(): AsyncGenerator<string> {
    let decoder: TextDecoder | undefined;
    let strict: TextDecoder | undefined;
    let size = 0;
    try {
      for (;;) {
        const chunk = await reader.read().catch((error: unknown) => {
          if (!isGzip) throw new FileError(`The file could not be read: ${String(error)}`);
          isDamaged = true;
        });
        if (!chunk?.value) break;
        const bytes = chunk.value as Uint8Array;
        size += bytes.length;
        if (size > maxBytes) throw tooLarge('Unpacked, this file is', maxBytes, 'bytes');
        decoder ??= new TextDecoder(encodingOf(bytes));
        strict ??= new TextDecoder(decoder.encoding, { fatal: true });
        try {
          if (!hasBadBytes) strict.decode(bytes, { stream: true });
        } catch {
          hasBadBytes = true;
        }
        yield decoder.decode(bytes, { stream: true });
      }
      yield decoder?.decode() ?? '';
    } finally {
      await reader.cancel().catch(() => undefined);
    }
  }
  return { pieces: pieces(), isDamaged: () => isDamaged, hasBadBytes: () => hasBadBytes };
}
