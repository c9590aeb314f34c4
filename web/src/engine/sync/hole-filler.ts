import { Pause } from '../../lib/clock.ts';
import { partsWithin, Ranges, type SeqRange, sizeOf } from '../log/ranges.ts';
import { Allowance } from './allowance.ts';
import type { TaskContext } from './task-context.ts';

const TRIES = 3;
/** Every message that is not JSON leaves a hole. When they keep coming, many share one request. */
const BURST_READS = 10;
const READ_INTERVAL_MS = 15_000;

/**
 * Fetches the events that the stream jumped over. What the server no longer has is a gap for good.
 * What cannot be fetched now is a gap until it can.
 */
export class HoleFiller {
  readonly #holes = new Ranges();
  readonly #context: TaskContext;
  readonly #allowance = new Allowance(BURST_READS, READ_INTERVAL_MS);
  #isRunning = false;
  #isDelayed = false;

  constructor(context: TaskContext) {
    this.#context = context;
  }

  /** The first hole that has been neither filled nor marked as a gap. */
  get open(): SeqRange | undefined {
    const { gaps } = this.#context.store;
    return this.#holes.all.find(({ to }) => !gaps.at(to));
  }

  /** How many events are being fetched, and not yet marked as a gap. */
  get size(): number {
    return this.open ? this.#holes.all.reduce((sum, hole) => sum + sizeOf(hole), 0) : 0;
  }

  add(hole: SeqRange): void {
    this.#holes.add(hole);
    if (this.#isDelayed) this.#context.store.setGaps(hole, [hole]);
    // Only a read that has been stopped, or whose history has been replaced, ends in an error.
    if (!this.#isRunning) this.#run().catch(() => {});
  }

  async #run(): Promise<void> {
    const { clock } = this.#context;
    this.#isRunning = true;
    while (this.#holes.all.length > 0) {
      const wait = this.#allowance.take(clock.now());
      if (wait > 0) this.#delay();
      // Even with no wait, this lets in the event that ends the hole, and any more holes of its batch.
      await new Pause(clock).wait(wait);
      await this.#fill([...this.#holes.all]);
      this.#isDelayed = false;
    }
    this.#isRunning = false;
  }

  /** Lets the page go on, with the holes marked as gaps. */
  #delay(): void {
    const { store, gapFound, changed } = this.#context;
    this.#isDelayed = true;
    if (!this.open) return;
    for (const hole of this.#holes.all) store.setGaps(hole, [hole]);
    gapFound();
    changed();
  }

  async #fill(holes: readonly SeqRange[]): Promise<void> {
    const { reader, store, stopped, gapFound, changed } = this.#context;
    let failures = 0;
    const onFault = (fault: unknown): void => {
      failures = fault ? failures + 1 : 0;
      if (failures >= TRIES) this.#delay();
    };
    for await (const { packed } of reader.newestFirst(holes, { signal: stopped, onFault })) {
      const range = { from: packed.columns.firstSeq, to: packed.columns.lastSeq };
      store.fill(range, packed);
      store.keepWindow();
      this.#holes.remove(range);
      changed();
    }
    for (const lost of holes.flatMap((hole) => partsWithin(this.#holes.all, hole))) {
      store.setGaps(lost, [lost]);
      this.#holes.remove(lost);
    }
    if (holes.some(({ from, to }) => store.gaps.hasBetween(from - 1, to))) gapFound();
    changed();
  }
}
