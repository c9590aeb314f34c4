import { transfer } from 'comlink';
import type { Packed } from '../intake/packing.ts';
import type { SeqRange } from '../log/ranges.ts';
import type { Api } from './api.ts';
import { blocksOf } from './frame-blocks.ts';
import type { Ports } from './ports.ts';

/** Enough to keep every helper busy. With more waiting, the reply is not read, which slows the server. */
const BLOCKS_IN_HAND = 6;
/** Messages that are not JSON take places in a page without appearing in it. */
const SPARE_PLACES = 5;

/** One request for history. Either way of making it costs the broker one consumer. */
export interface RangeRequest {
  /** What to ask the server for, and the parts of it to keep. */
  range: SeqRange;
  wanted: readonly SeqRange[];
  segmentEvents: number;
  signal: AbortSignal;
  /** Gets each part in order. Gives false to hear no more. */
  take(part: Packed): boolean;
}

export async function readByPage(api: Api, { packers }: Ports, request: RangeRequest): Promise<void> {
  const { range, wanted, segmentEvents, signal, take } = request;
  const pack = (body: string): Promise<Packed | undefined> =>
    packers.run('packPage', body, wanted, segmentEvents);
  take(await api.page(range.from - 1, range.to - range.from + 1 + SPARE_PLACES, pack, signal));
}

export function readBySocket(api: Api, { packers, inTurn }: Ports, request: RangeRequest): Promise<void> {
  const { range, wanted, segmentEvents, signal, take } = request;
  return inTurn(signal, async () => {
    const inHand: Promise<Packed | undefined>[] = [];
    let isWanted = true;
    const handOn = async (keep: number): Promise<void> => {
      while (isWanted && inHand.length > keep) {
        const part = await inHand.shift();
        // A block that was lost ends the reply, and the reader asks again from there.
        isWanted = part !== undefined && take(part);
      }
    };
    try {
      for await (const block of blocksOf(api.range(range, signal), segmentEvents)) {
        inHand.push(packers.run('packFrames', transfer(block, [block.buffer]), wanted, segmentEvents));
        await handOn(BLOCKS_IN_HAND - 1);
        if (!isWanted) return;
      }
    } finally {
      // What came before a cut need not be fetched again.
      await handOn(0);
    }
  });
}
