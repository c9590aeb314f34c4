import { sleep } from '../../lib/clock.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import { TASKS } from '../intake/packing.ts';
import type { Host } from './ports.ts';
import { MS } from './timings.ts';

/** Frames are collected to this size, about one segment, and then packed as a block. */
const BLOCK_CHARACTERS = 500_000;
/** Once this many blocks await delivery, this thread packs the next, which applies backpressure to the socket. */
const BLOCKS_IN_HAND = 8;

/** Takes frames of the live stream, with their segments if they have been packed. */
export type Deliver = (frames: string, packed?: readonly PackedSegment[]) => void;

/** Has the workers pack a burst of live frames, and delivers them in order. That cuts this thread's work to a fifth. */
export class Flood {
  isFlowing = false;
  readonly #host: Host;
  readonly #deliver: Deliver;
  #frames = '';
  #inHand: { frames: string; packed: Promise<PackedSegment[] | undefined> }[] = [];

  constructor(host: Host, deliver: Deliver) {
    this.#host = host;
    this.#deliver = deliver;
  }

  add(batch: string): void {
    const { ports, limits } = this.#host;
    const frames = this.#frames + batch;
    this.#frames = frames.length < BLOCK_CHARACTERS ? frames : '';
    if (this.#frames !== frames) {
      const packed =
        this.#inHand.length < BLOCKS_IN_HAND
          ? ports.packers.run('packBatch', frames, limits.segmentEvents).catch(() => undefined)
          : Promise.resolve(TASKS.packBatch(frames, limits.segmentEvents));
      this.#inHand.push({ frames, packed });
    }
    if (!this.isFlowing) void this.#handOn();
  }

  /** Drops the undelivered frames when a socket closes. None is lost, as the next socket resumes from the cursor. */
  clear(): void {
    [this.#frames, this.#inHand] = ['', []];
  }

  async #handOn(): Promise<void> {
    this.isFlowing = true;
    do {
      for (let [block] = this.#inHand; block; [block] = this.#inHand) {
        const segments = await block.packed;
        if (block !== this.#inHand[0]) continue;
        this.#inHand.shift();
        this.#deliver(block.frames, segments);
      }
      await sleep(MS.burstEnd);
    } while (this.#inHand.length > 0);
    this.isFlowing = false;
    const rest = this.#frames;
    this.clear();
    if (rest !== '') this.#deliver(rest);
  }
}
