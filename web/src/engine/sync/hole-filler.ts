import { missingIn, Ranges, type SeqRange } from '../state/ranges.ts';
import { verifyPage } from './continuity.ts';
import { noBroker } from './fault.ts';
import { Pause } from './ports.ts';
import type { TaskContext } from './task-context.ts';

const TRIES = 3;
const RETRY_MS = 400;
const LATER_MS = 10_000;

/**
 * Fetches the events that the stream jumped over. What the server no longer has is a gap for good.
 * What it fails to give is a gap until a later try works.
 */
export class HoleFiller {
  readonly #holes = new Ranges();
  readonly #context: TaskContext;
  readonly #pause: Pause;
  #isRunning = false;

  constructor(context: TaskContext) {
    this.#context = context;
    this.#pause = new Pause(context.clock);
  }

  /** The first hole that has been neither filled nor marked as a gap. */
  get open(): SeqRange | undefined {
    const { gaps } = this.#context.store;
    return this.#holes.all.find(({ to }) => !gaps.at(to));
  }

  add(hole: SeqRange): void {
    this.#holes.add(hole);
    this.retryNow();
    if (!this.#isRunning) void this.#run();
  }

  retryNow(): void {
    this.#pause.skip();
  }

  async #run(): Promise<void> {
    const { store } = this.#context;
    this.#isRunning = true;
    let failures = 0;
    for (let hole = this.#next(); hole && !this.#context.isStopped(); hole = this.#next()) {
      try {
        await this.#fillStart(hole);
        failures = 0;
      } catch (error) {
        this.#context.failed(error);
        failures++;
        if (failures >= TRIES && this.open) {
          for (const lost of this.#holes.all) store.setGaps(lost, [lost]);
          this.#context.gapFound();
        }
        this.#context.changed();
        await this.#pause.wait(this.open ? RETRY_MS : LATER_MS);
      }
    }
    this.#isRunning = false;
  }

  #next(): SeqRange | undefined {
    return this.open ?? this.#holes.all[0];
  }

  async #fillStart(hole: SeqRange): Promise<void> {
    const { api, store } = this.#context;
    // One more than the hole, to overlap the held event behind it.
    const { events } = await api.events(
      hole.from - 1,
      Math.min(store.limits.pageEvents, hole.to - hole.from + 2),
    );
    const hasHeldEvents = await verifyPage(api, store, events);
    // The server answers a broker's hiccup with an empty page.
    if (events.length === 0 && hasHeldEvents && hole.to < store.cursor) throw noBroker();
    const covered = { from: hole.from, to: Math.min(hole.to, events.at(-1)?.seq ?? hole.to) };
    const found = events.filter(({ seq }) => seq <= covered.to);
    const missing = missingIn(
      covered,
      found.map(({ seq }) => seq),
    );
    store.insert(found);
    store.setGaps(covered, missing);
    store.keepWindow();
    this.#holes.remove(covered);
    if (missing.length > 0) this.#context.gapFound();
    this.#context.changed();
  }
}
