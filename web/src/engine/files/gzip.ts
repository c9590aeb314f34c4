// On damaged data the browser discards output that is still unread, so it is fed small slices.
const SLICE_BYTES = 4096;
const SAMPLE_BYTES = 32_768;
/** What DEFLATE can do at best. */
const GREATEST_RATIO = 1032;

export type Bytes = Uint8Array<ArrayBuffer>;

/** False also for a file that cannot be read, which reading it will then report. */
export async function isGzip(file: Blob): Promise<boolean> {
  const start = await file
    .slice(0, 2)
    .arrayBuffer()
    .catch(() => new ArrayBuffer(0));
  return String.fromCharCode(...new Uint8Array(start)) === '\x1f\x8b';
}

/** The stream fails where the data is cut off or damaged, after giving all that came before. */
export function gunzip(packed: ReadableStream<Bytes>): ReadableStream<Bytes> {
  const slicer = new TransformStream<Bytes, BufferSource>({
    transform(chunk, output) {
      for (let at = 0; at < chunk.length; at += SLICE_BYTES)
        output.enqueue(chunk.subarray(at, at + SLICE_BYTES));
    },
    // A write waits until all that was unpacked before has been read. Closing does not.
    flush: (output) => output.enqueue(new Uint8Array()),
  });
  return packed.pipeThrough(slicer).pipeThrough(new DecompressionStream('gzip'));
}

/** Counts up to the end, a fault, or just past `limit`. */
async function unpackedSize(packed: Blob, limit: number, pause: () => Promise<void>): Promise<number> {
  const reader = gunzip(packed.stream()).getReader();
  let size = 0;
  try {
    while (size <= limit) {
      const chunk = await reader.read().catch(() => undefined);
      if (!chunk?.value) break;
      size += chunk.value.length;
      await pause();
    }
  } finally {
    await reader.cancel().catch(() => undefined);
  }
  return size;
}

/**
 * Tells early whether a gzip file unpacks to more than `limit`. The size in its trailer wraps at 4 GB
 * (RFC 1952 §2.3.1) and is noise in a cut-off file, and its start may pack unlike the rest. So the
 * two must agree, or else it is unpacked and counted.
 */
export async function unpacksPast(file: Blob, limit: number, pause: () => Promise<void>): Promise<boolean> {
  if (file.size * GREATEST_RATIO <= limit) return false;
  const sample = file.slice(0, SAMPLE_BYTES);
  const projected = ((await unpackedSize(sample, limit, pause)) / sample.size) * file.size;
  if (sample.size === file.size) return projected > limit;
  const stated = new DataView(await file.slice(-4).arrayBuffer()).getUint32(0, true);
  if (projected > limit === stated > limit) return stated > limit;
  return (await unpackedSize(file, limit, pause)) > limit;
}
