import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Limits } from '../log/limits.ts';
import { Store } from '../state/store.ts';

/** Awaited now and then, with the share of the work that is done. */
export type Progress = (share: number) => Promise<void>;

/** Hands one block of a file to a worker. Gives undefined if the worker could not read the block. */
export type Packing = () => Promise<PackedSegment[] | undefined>;

/** The size of the blocks in which a file goes to the workers: about one segment of typical events. */
export const BLOCK_BYTES = 600_000;
/** How many blocks are being packed at once: enough that no worker idles while this thread stores a result. */
const BLOCKS_IN_HAND = 12;

/**
 * A new store with a file's blocks, or undefined if a block is unreadable or out of order. Empties `waiting` as it
 * goes, so that a block's memory is freed once the block is packed.
 */
export async function fillStore(
  waiting: Packing[],
  limits: Limits,
  progress: Progress,
): Promise<Store | undefined> {
  const store = new Store(limits);
  const started: ReturnType<Packing>[] = [];
  for (let done = 0, total = waiting.length; done < total; done++) {
    for (const start of waiting.splice(0, BLOCKS_IN_HAND - started.length)) started.push(start());
    const segments = await started.shift();
    if (!segments) return undefined;
    for (const packed of segments) {
      const { firstSeq, lastSeq } = packed.columns;
      if (firstSeq <= store.cursor) return undefined;
      store.fill({ from: store.cursor > 0 ? store.cursor + 1 : firstSeq, to: lastSeq }, packed);
      store.cursor = lastSeq;
    }
    await progress(done / total);
  }
  return store;
}
