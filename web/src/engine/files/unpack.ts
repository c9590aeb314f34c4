import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
} from 'pako';
import { UnreadableFile } from './errors.ts';

const READ_BYTES = 4_000_000;
const CHUNK_BYTES = 600_000;
const SAMPLE_BYTES = 32_768;
/** zlib's `windowBits` for a gzip header and a window of 32 kB. */
const GZIP_WINDOW_BITS = 16 + 15;

type Chunk = Uint8Array<ArrayBuffer>;

/** The gzip data is cut off or damaged. Everything before the fault has been yielded. */
export class BrokenGzip extends Error {}

function failToRead(error: unknown): never {
  throw new UnreadableFile(`It could not be read, and may be a folder or have moved (${String(error)}).`);
}

async function readSlice(file: Blob, from: number, length: number): Promise<Chunk> {
  const slice = file.slice(from, from + length);
  return new Uint8Array(await slice.arrayBuffer().catch(failToRead));
}

async function isGzip(file: Blob): Promise<boolean> {
  const [first, second] = await readSlice(file, 0, 2);
  return first === 0x1f && second === 0x8b;
}

/**
 * Unpacks every member (RFC 1952 §2.2), as `cat a.gz b.gz` joins them. The browser's DecompressionStream
 * fails after the first.
 */
async function* gunzip(packed: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  const zlib = new ZStream();
  zlibInflateInit2(zlib, GZIP_WINDOW_BITS);
  const newOutput = (): unknown =>
    Object.assign(zlib, { output: new Uint8Array(CHUNK_BYTES), next_out: 0, avail_out: CHUNK_BYTES });
  let status: number = Z_OK;
  const isDamaged = (): boolean => status < Z_OK && status !== Z_BUF_ERROR;
  newOutput();
  for await (const input of packed) {
    Object.assign(zlib, { input, next_in: 0, avail_in: input.length });
    while (zlib.avail_in > 0 && !isDamaged()) {
      if (status === Z_STREAM_END) zlibInflateReset(zlib);
      status = zlibInflate(zlib, Z_NO_FLUSH);
      if (zlib.avail_out > 0) continue;
      yield zlib.output;
      newOutput();
    }
    if (isDamaged()) break;
  }
  yield zlib.output.subarray(0, zlib.next_out);
  if (status !== Z_STREAM_END) throw new BrokenGzip();
}

/**
 * A file's bytes, unpacked if it is gzipped, in chunks of at least 600 kB but for the last. `progress` is
 * awaited with how many bytes of the file have been read. Throws UnreadableFile and BrokenGzip.
 */
export async function* chunksOf(
  file: Blob,
  progress?: (bytes: number) => Promise<void>,
): AsyncGenerator<Chunk> {
  let read = 0;
  async function* slices(): AsyncGenerator<Chunk> {
    for (; read < file.size; read += READ_BYTES) yield await readSlice(file, read, READ_BYTES);
  }
  for await (const chunk of (await isGzip(file)) ? gunzip(slices()) : slices()) {
    yield chunk;
    await progress?.(read);
  }
}

/**
 * Estimates whether a gzip file unpacks to more than `limit`, so that it is refused in 0.03 s and not in 6 s. Both the
 * size in its trailer and the compression ratio of its start must say so, since the trailer is noise in a cut-off
 * file, and the start may compress unlike the rest.
 */
export async function unpacksPast(file: Blob, limit: number): Promise<boolean> {
  if (file.size < 4 || !(await isGzip(file))) return false;
  const trailer = await readSlice(file, file.size - 4, 4);
  if (new DataView(trailer.buffer).getUint32(0, true) <= limit) return false;
  const sample = file.slice(0, SAMPLE_BYTES);
  let size = 0;
  try {
    for await (const chunk of chunksOf(sample)) size += chunk.length;
  } catch (error) {
    if (!(error instanceof BrokenGzip)) throw error;
  }
  return (size / sample.size) * file.size > limit;
}
