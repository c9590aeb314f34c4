/**
 * The fast path, for one file that has an event on each line and nothing else. Its bytes go to the workers
 * without being decoded, which opens it in half the time.
 */

import { transfer } from 'comlink';
import { inBlocks } from '../../lib/in-blocks.ts';
import { spansIn } from '../intake/frames.ts';
import type { Packers } from '../intake/packers.ts';
import { type Bytes, joinedBytes } from '../log/bytes.ts';
import type { Limits } from '../log/limits.ts';
import type { ByteRange } from '../log/shredder.ts';
import type { Store } from '../state/store.ts';
import { type BareLine, bareLineAt, inOrderOfTime, isAsExpected, isBareEvent } from './bare-lines.ts';
import { tooLarge, UnreadableFile } from './errors.ts';
import { BLOCK_BYTES, type Blocks, fillStore, type Packing, type Progress } from './fill-store.ts';
import { maxBytesOf, SURELY_OVER } from './read.ts';
import { BrokenGzip, chunksOf, unpacksPast } from './unpack.ts';

const EXPORT_START = /^\{"(?:seq|event)":/;
const LONGEST_BLOCK_BYTES = 16_000_000;
const LINE_FEED = 0x0a;
const [OPENING_BRACE, CLOSING_BRACE] = [0x7b, 0x7d];
const LINE_END = Uint8Array.of(LINE_FEED);

interface OpenedLines {
  store: Store;
  isNumberedHere: boolean;
}

/** Abandons the fast path. The general reader then opens the file, or says what is wrong. */
class Irregular extends Error {}

function irregular(): never {
  throw new Irregular();
}

/** The bytes in blocks of whole lines. */
async function* blocksOf(file: File, progress: Progress): AsyncGenerator<Bytes> {
  let parts: Uint8Array[] = [];
  let size = 0;
  for await (let chunk of chunksOf(file, () => progress(0))) {
    while (chunk.length > 0) {
      const lineEnd = chunk.indexOf(LINE_FEED, Math.max(0, BLOCK_BYTES - size));
      const end = lineEnd === -1 ? chunk.length : lineEnd + 1;
      parts.push(chunk.subarray(0, end));
      chunk = chunk.subarray(end);
      size += end;
      if (size > LONGEST_BLOCK_BYTES) irregular();
      if (lineEnd === -1) continue;
      yield joinedBytes(parts);
      [parts, size] = [[], 0];
    }
  }
  if (size > 0) yield joinedBytes(parts);
}

/** Each block with its lines. They are counted here, so that a file past the limit is refused without being parsed. */
async function* linesOf(
  file: File,
  limits: Limits,
  progress: Progress,
): AsyncGenerator<[Uint8Array, ByteRange[]]> {
  let [events, size] = [0, 0];
  for await (const block of blocksOf(file, progress)) {
    const { bytes } = block;
    const lines = spansIn(block, '\n');
    if (lines.some(({ start, end }) => bytes[start] !== OPENING_BRACE || bytes[end - 1] !== CLOSING_BRACE))
      irregular();
    events += lines.length;
    size += bytes.length;
    yield [bytes, lines];
    if (events > limits.events * SURELY_OVER) throw tooLarge('This file has', limits.events, 'events');
    if (size > maxBytesOf(limits)) throw tooLarge('Unpacked, this file is', maxBytesOf(limits), 'bytes');
  }
  if (events === 0 || events > limits.events) irregular();
}

// Bytes are transferred to a worker, not copied. If the worker dies, the general reader starts over.
const moved = (bytes: Uint8Array): Uint8Array => transfer(bytes, [bytes.buffer]);

function packingOf(
  lines: readonly BareLine[],
  { segmentEvents }: Limits,
  packers: Packers,
): Blocks['waiting'] {
  let packed = 0;
  return inBlocks(lines, ({ start, end }) => end - start, BLOCK_BYTES).map((some) => {
    const firstSeq = packed + 1;
    packed += some.length;
    return () => {
      const { bytes } = joinedBytes(
        some.flatMap(({ block, start, end }) => [block.subarray(start, end), LINE_END]),
      );
      return packers.run('packBareLines', moved(bytes), firstSeq, segmentEvents);
    };
  });
}

async function open(file: File, limits: Limits, packers: Packers, progress: Progress): Promise<OpenedLines> {
  const blocks: Blocks = { started: [], waiting: [] };
  const bare: BareLine[] = [];
  let isBare: boolean | undefined;
  for await (const [bytes, lines] of linesOf(file, limits, progress)) {
    isBare ??= EXPORT_START.test(String.fromCharCode(...bytes.subarray(0, 9)))
      ? false
      : isBareEvent(bytes, lines[0] ?? irregular()) || irregular();
    if (isBare) {
      for (const line of lines) bare.push(bareLineAt(bytes, line));
      continue;
    }
    blocks.waiting.push(() => packers.run('packLines', moved(bytes), limits.segmentEvents));
    if (packers.hasSpareWorker()) blocks.started.push((blocks.waiting.shift() as () => Packing)());
  }
  // The lists are emptied as they are handed on, so that a block's memory is freed once it is packed.
  const ordered = inOrderOfTime(bare.splice(0)) ?? irregular();
  const times = ordered.map(({ instant }) => instant?.millisecond);
  if (isBare) blocks.waiting = packingOf(ordered.splice(0), limits, packers);
  const store = (await fillStore(blocks, limits, packers, progress)) ?? irregular();
  return isBare && !isAsExpected(store, times) ? irregular() : { store, isNumberedHere: isBare === true };
}

/** Undefined for a file of another form, or with a fault. */
export async function openLines(
  file: File,
  limits: Limits,
  packers: Packers,
  progress: Progress,
): Promise<OpenedLines | undefined> {
  try {
    if (file.size > maxBytesOf(limits) || (await unpacksPast(file, maxBytesOf(limits)))) return undefined;
    return await open(file, limits, packers, progress);
  } catch (error) {
    if ([Irregular, BrokenGzip, UnreadableFile].some((kind) => error instanceof kind)) return undefined;
    throw error;
  }
}
