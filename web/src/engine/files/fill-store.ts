import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Packers } from '../intake/packers.ts';
import type { Limits } from '../log/limits.ts';
import { missingIn } from '../log/ranges.ts';
import { Store } from '../state/store.ts';

/** Awaited now and then, with the share of the work that is done. */
export type Progress = (share: number) => Promise<void>;

/** A worker's result for one block of a file. Undefined if the worker could not read the block. */
export type Packing = Promise<PackedSegment[] | undefined>;

/** About one segment of usual events. */
export const BLOCK_BYTES = 600_000;
/** Enough that no worker waits while this thread takes in a result. */
const BLOCKS_PER_WORKER = 3;

/** A file's blocks in order: the tasks that have started, and then a function that starts each of the rest. */
export interface Blocks {
  started: Packing[];
  waiting: (() => Packing)[];
}

/** Has the workers pack the blocks, and adds them to a new store. Undefined if one is unreadable or out of order. */
export async function fillStore(
  { started, waiting }: Blocks,
  limits: Limits,
  packers: Packers,
  progress: Progress,
): Promise<Store | undefined> {
  const store = new Store(limits);
  const headStart = started.length;
  const total = headStart + waiting.length;
  for (let done = 0; done < total; done++) {
    const room = Math.max(0, headStart - done) + BLOCKS_PER_WORKER * packers.size + 1 - started.length;
    for (const start of waiting.splice(0, room)) started.push(start());
    const segments = await started.shift();
    if (!segments) return undefined;
    for (const packed of segments) {
      const { seqs, firstSeq, lastSeq } = packed.columns;
      if (firstSeq <= store.cursor) return undefined;
      const from = store.cursor > 0 ? store.cursor + 1 : firstSeq;
      for (const gap of missingIn({ from, to: lastSeq }, seqs)) store.gaps.add(gap);
      store.adopt(packed);
      store.cursor = lastSeq;
    }
    await progress(done / total);
  }
  return store;
}
