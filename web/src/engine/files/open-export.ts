import { transfer } from 'comlink';
import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Packers } from '../intake/packers.ts';
import { type Bytes, joinedBytes, nextByte } from '../log/bytes.ts';
import type { Limits } from '../log/limits.ts';
import { missingIn } from '../log/ranges.ts';
import { Store } from '../state/store.ts';
import type { Progress } from './collector.ts';
import { tooLarge } from './errors.ts';
import { gunzip, isGzip, unpacksPast } from './gzip.ts';
import { maxBytesOf, SURELY_OVER } from './read.ts';

const EXPORT_START = '{"seq":';
const BLOCK_BYTES = 600_000;
const LONGEST_BLOCK_BYTES = 16_000_000;
const LINE_FEED = 0x0a;
const OPENING_BRACE = 0x7b;

/** The file is not simply an export, or is damaged. The general reader says how. */
class Irregular extends Error {}

function irregular(): never {
  throw new Irregular();
}

/** The bytes in blocks of whole lines. */
async function* blocksOf(stream: ReadableStream<Uint8Array>): AsyncGenerator<Bytes> {
  const reader = stream.getReader();
  let parts: Uint8Array[] = [];
  let size = 0;
  try {
    for (let chunk = (await reader.read().catch(irregular)).value; chunk; ) {
      const end = chunk.indexOf(LINE_FEED, Math.max(0, BLOCK_BYTES - size)) + 1;
      parts.push(chunk.subarray(0, end || undefined));
      size += end || chunk.length;
      if (size > LONGEST_BLOCK_BYTES) irregular();
      if (end > 0) {
        yield joinedBytes(parts);
        [parts, size] = [[], 0];
      }
      chunk = end > 0 ? chunk.subarray(end) : (await reader.read().catch(irregular)).value;
    }
    if (size > 0) yield joinedBytes(parts);
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

function eventsIn({ bytes, words }: Bytes): number {
  let events = 0;
  for (let at = 0; at < bytes.length; at = nextByte(words, LINE_FEED, at, bytes.length) + 1) {
    if (bytes[at] !== OPENING_BRACE) irregular();
    events++;
  }
  return events;
}

/** Counts the events as it goes, and throws once they are past the limit. */
async function* readBlocks(file: File, limits: Limits, progress: Progress): AsyncGenerator<Bytes> {
  let [events, size] = [0, 0];
  const isPacked = await isGzip(file);
  if (isPacked && (await unpacksPast(file, maxBytesOf(limits), () => progress(0)))) irregular();
  for await (const block of blocksOf(isPacked ? gunzip(file.stream()) : file.stream())) {
    if (size === 0 && String.fromCharCode(...block.bytes.subarray(0, EXPORT_START.length)) !== EXPORT_START)
      irregular();
    events += eventsIn(block);
    size += block.bytes.length;
    if (events > limits.events * SURELY_OVER) throw tooLarge('This file has', limits.events, 'events');
    if (size > maxBytesOf(limits)) irregular();
    yield block;
    await progress(0);
  }
  if (events === 0 || events > limits.events) irregular();
}

function append(store: Store, packed: PackedSegment): void {
  const { seqs, firstSeq, lastSeq } = packed.columns;
  if (firstSeq <= store.cursor) irregular();
  for (const gap of missingIn({ from: store.cursor > 0 ? store.cursor + 1 : firstSeq, to: lastSeq }, seqs))
    store.gaps.add(gap);
  store.adopt(packed);
  store.cursor = lastSeq;
}

/**
 * Opens a file that is just as the console exports one, with its lines parsed in several workers.
 * Undefined for any other file.
 */
export async function openExport(
  file: File,
  limits: Limits,
  packers: Packers,
  progress: Progress,
): Promise<Store | undefined> {
  try {
    if (file.size > maxBytesOf(limits)) return undefined;
    const blocks: Bytes[] = [];
    const packing: Promise<PackedSegment[] | undefined>[] = [];
    // The bytes are moved, not copied. If their helper dies they are gone, and the general reader begins anew.
    const packNext = (): void => {
      const { bytes } = blocks.shift() as Bytes;
      packing.push(packers.run('packLines', transfer(bytes, [bytes.buffer]), limits.segmentEvents));
    };
    // Reading does not wait for parsing, so that a file past the limit is refused quickly.
    for await (const block of readBlocks(file, limits, progress)) {
      blocks.push(block);
      if (packers.hasSpareWorker()) packNext();
    }
    const total = blocks.length + packing.length;
    const packedAhead = packing.length;
    const store = new Store(limits);
    for (let done = 0; done < total; done++) {
      while (blocks.length > 0 && packing.length <= Math.max(0, packedAhead - done) + 3 * packers.size)
        packNext();
      for (const packed of (await packing.shift()) ?? irregular()) append(store, packed);
      await progress(done / total);
    }
    return store;
  } catch (error) {
    if (error instanceof Irregular) return undefined;
    throw error;
  }
}
