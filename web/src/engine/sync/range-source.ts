import { transfer } from 'comlink';
import type { Packed } from '../intake/packing.ts';
import type { SeqRange } from '../log/ranges.ts';
import { blocksOf } from './frame-blocks.ts';
import type { ReplicaHost } from './replica.ts';

/** Enough blocks to keep every worker busy. Past this the reply is not read, which applies backpressure. */
const BLOCKS_IN_HAND = 6;
/** Added to a page's limit, since messages that are not JSON count towards the limit but are not returned. */
const SPARE_PLACES = 5;

/** One request for history. It costs the broker one consumer, whether it is read by page or by socket. */
interface RangeRequest {
  /** What to ask the server for, and the parts of it to keep. */
  range: SeqRange;
  wanted: readonly SeqRange[];
  signal: AbortSignal;
  /** Called with each packed part of the reply, in order. */
  take(part: Packed): void;
}

export async function readByPage({ api, ports, limits }: ReplicaHost, request: RangeRequest): Promise<void> {
  const { range, wanted, signal, take } = request;
  const pack = (body: string): Promise<Packed | undefined> =>
    ports.packers.run('packPage', body, wanted, limits.segmentEvents);
  const limit = Math.min(range.to - range.from, limits.pageEvents) + 1 + SPARE_PLACES;
  take(await api.page(range.from - 1, limit, pack, signal));
}

export function readBySocket({ api, ports, limits }: ReplicaHost, request: RangeRequest): Promise<void> {
  const { packers, inTurn } = ports;
  const { range, wanted, signal, take } = request;
  return inTurn(signal, async () => {
    const inHand: Promise<Packed | undefined>[] = [];
    let isWhole = true;
    const handOn = async (keep: number): Promise<void> => {
      while (isWhole && inHand.length > keep) {
        const part = await inHand.shift();
        // A block is lost if its helper dies. That ends the reply, and the reader asks again from there.
        if (part) take(part);
        else isWhole = false;
      }
    };
    try {
      for await (const block of blocksOf(api.range(range, signal), limits.segmentEvents)) {
        inHand.push(packers.run('packFrames', transfer(block, [block.buffer]), wanted, limits.segmentEvents));
        await handOn(BLOCKS_IN_HAND - 1);
        if (!isWhole) return;
      }
    } finally {
      // Keep what came before the connection broke, so that it need not be fetched again.
      await handOn(0);
    }
  });
}
