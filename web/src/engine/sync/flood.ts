import { Pause } from '../../lib/clock.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import { PACKING } from '../intake/packing.ts';
import type { Ports } from './ports.ts';
import { MS } from './timings.ts';

/** About a segment's worth. */
const BLOCK_CHARACTERS = 500_000;
/** With more blocks than this at the workers, this thread packs too, which applies backpressure to the socket. */
const BLOCKS_IN_HAND = 8;

export interface FloodHost extends Pick<Ports, 'clock' | 'packers'> {
  segmentEvents: number;
  /** Returns false unless the segments continue from the cursor with no jump. */
  adopt(segments: readonly PackedSegment[]): boolean;
  /** Reads frames in this thread, which also copes with jumps and bad frames. */
  read(frames: string): void;
}

/** Has the workers pack a burst of the live stream, and delivers the blocks in order. */
export class Flood {
  isFlowing = false;
  readonly #host: FloodHost;
  #frames = '';
  #inHand: { frames: string; packed: Promise<PackedSegment[] | undefined> | PackedSegment[] | undefined }[] =
    [];

  constructor(host: FloodHost) {
    this.#host = host;
  }

  add(batch: string): void {
    const { packers, segmentEvents } = this.#host;
    const frames = this.#frames + batch;
    this.#frames = frames.length < BLOCK_CHARACTERS ? frames : '';
    if (this.#frames !== frames) {
      const packed =
        this.#inHand.length < BLOCKS_IN_HAND
          ? packers.run('packBatch', frames, segmentEvents).catch(() => undefined)
          : PACKING.packBatch(frames, segmentEvents);
      this.#inHand.push({ frames, packed });
    }
    if (!this.isFlowing) void this.#handOn();
  }

  /** The socket has closed. The next one resumes from the cursor, so nothing is lost. */
  clear(): void {
    [this.#frames, this.#inHand] = ['', []];
  }

  async #handOn(): Promise<void> {
    const { clock, adopt, read } = this.#host;
    this.isFlowing = true;
    do {
      for (let [block] = this.#inHand; block; [block] = this.#inHand) {
        const segments = await block.packed;
        if (block !== this.#inHand[0]) continue;
        this.#inHand.shift();
        if (!segments || !adopt(segments)) read(block.frames);
      }
      await new Pause(clock).wait(MS.burstEnd);
    } while (this.#inHand.length > 0);
    this.isFlowing = false;
    const rest = this.#frames;
    this.clear();
    if (rest !== '') read(rest);
  }
}
