/**
 * The fast path, for one file that has an event on each line and nothing else. Its bytes go to the workers
 * without being decoded, which takes a quarter off the processor time, and half off the memory.
 */

import { transfer } from 'comlink';
import { objectOf, parseJson } from '../../cellos/json.ts';
import { inBlocks } from '../../lib/lists.ts';
import { spansIn } from '../intake/frames.ts';
import type { Packers } from '../intake/packers.ts';
import { joinedBytes } from '../log/bytes.ts';
import type { Limits } from '../log/limits.ts';
import type { Store } from '../state/store.ts';
import { type BareLine, bareLineAt, bytesOf, inOrderOfTime, isAsExpected } from './bare-lines.ts';
import { tooLarge, UnreadableFile } from './errors.ts';
import { BLOCK_BYTES, fillStore, type Packing, type Progress } from './fill-store.ts';
import { maxBytesOf, SURELY_OVER } from './read.ts';
import { BrokenGzip, chunksOf, unpacksPast } from './unpack.ts';

const LONGEST_BLOCK_BYTES = 16_000_000;
const LINE_FEED = 0x0a;
const [OPENING_BRACE, CLOSING_BRACE] = [0x7b, 0x7d];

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
async function* blocksOf(file: File, progress: Progress): AsyncGenerator<Uint8Array> {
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
      yield joinedBytes(parts).bytes;
      [parts, size] = [[], 0];
    }
  }
  if (size > 0) yield joinedBytes(parts).bytes;
}

/** True if a file's first line is a bare CloudEvent, false if it is an export's frame. Else throws Irregular. */
function isBareEvent(line: Uint8Array): boolean {
  const first = objectOf(parseJson(new TextDecoder().decode(line)));
  return 'specversion' in first || ('seq' in first ? false : irregular());
}

async function open(file: File, limits: Limits, packers: Packers, progress: Progress): Promise<OpenedLines> {
  // Bytes are transferred to a worker, not copied. If the worker dies, the general reader starts over.
  const pack = (bytes: Uint8Array, firstSeq?: number): ReturnType<Packing> =>
    packers.run('packLines', transfer(bytes, [bytes.buffer]), limits.segmentEvents, firstSeq);
  const waiting: Packing[] = [];
  const bare: BareLine[] = [];
  let isBare: boolean | undefined;
  let [events, size] = [0, 0];
  // Counting the lines never waits for packing, so a file past a limit is refused quickly. Idle helpers pack meanwhile.
  for await (const block of blocksOf(file, progress)) {
    const lines = spansIn(block, '\n');
    for (const line of lines) {
      if (block[line.start] !== OPENING_BRACE || block[line.end - 1] !== CLOSING_BRACE) irregular();
      isBare ??= isBareEvent(block.subarray(line.start, line.end));
      if (isBare) bare.push(bareLineAt(block, line));
    }
    events += lines.length;
    size += block.length;
    if (events > limits.events * SURELY_OVER) throw tooLarge('This file has', limits.events, 'events');
    if (size > maxBytesOf(limits)) throw tooLarge('Unpacked, this file is', maxBytesOf(limits), 'bytes');
    if (isBare || lines.length === 0) continue;
    const started = packers.hasIdleHelper() && pack(block);
    waiting.push(() => started || pack(block));
  }
  if (isBare === undefined || events > limits.events) irregular();

  // The lists are emptied as they are handed on, so that a block's memory is freed once it is packed.
  const ordered = inOrderOfTime(bare.splice(0)) ?? irregular();
  const times = ordered.map(({ instant }) => instant?.millisecond);
  inBlocks(ordered.splice(0), ({ start, end }) => end - start, BLOCK_BYTES).forEach((lines) => {
    waiting.push(() => pack(bytesOf(lines), lines[0]?.seq));
  });
  const store = (await fillStore(waiting, limits, progress)) ?? irregular();
  return isBare && !isAsExpected(store, times) ? irregular() : { store, isNumberedHere: isBare };
}

/** Opens a file by the fast path. Undefined if it needs the general reader. Throws if reading passes a limit. */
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
