import type { Parcel } from '../intake/parcel.ts';
import { seqAt } from '../log/segment.ts';
import { missingIn, type SeqRange } from '../state/ranges.ts';
import { verifyPage } from './continuity.ts';
import { type FaultReport, noBroker, reportOf } from './fault.ts';
import { PagesAhead } from './pages-ahead.ts';
import { Pause } from './ports.ts';
import type { TaskContext } from './task-context.ts';

const RETRY_MS = 2000;
// More pages would take the processor just as the first rows are drawn.
const AFTER_FIRST_PAGE_MS = 200;
// Enough to fill a link of 20 Mbit/s and 50 ms, and few enough to leave the browser connections to spare.
const PAGES_IN_FLIGHT = 3;
// A message that is not JSON takes a place in a page without appearing in it.
const OLDEST_SAMPLE = 100;

export interface HistoryStatus {
  /** `recent` is the part that loads by itself. */
  loading: { what: 'recent' | 'all'; done: number; total: number } | undefined;
  /** How many older events the server has that are not held, once that is known. */
  older: number | undefined;
  isWindowFull: boolean;
  fault: FaultReport | undefined;
}

/** Loads history from before the first snapshot, newest first. */
export class Backfill {
  readonly #context: TaskContext;
  readonly #pages: PagesAhead;
  /** Nothing below this has been asked for. */
  #floor = 1;
  /** The same, less any stretch at the bottom in which nothing was found. */
  #ceiling = 1;
  #oldest: number | undefined;
  #goal: { what: 'recent' | 'all'; from: number; downTo: number } | undefined;
  #isRunning = false;
  #hasFirstPage = false;
  #isOutOfBytes = false;
  #fault: FaultReport | undefined;

  constructor(context: TaskContext) {
    this.#context = context;
    this.#pages = new PagesAhead((range) =>
      context.api.packedEvents(range, context.store.limits.segmentEvents),
    );
    this.restartAtCursor();
  }

  restartAtCursor(): void {
    const { cursor, limits } = this.#context.store;
    this.#floor = this.#ceiling = cursor + 1;
    this.#goal = { what: 'recent', from: this.#floor, downTo: this.#floor - limits.recentEvents };
  }

  status(): HistoryStatus {
    const { store } = this.#context;
    const goal = this.#goal;
    const held = Math.max(this.#floor, store.evictedUpTo + 1);
    return {
      loading: goal && {
        what: goal.what,
        done: goal.from - this.#floor,
        total: goal.from - Math.min(this.#floor, this.#lowest(goal.downTo)),
      },
      older: this.#oldest === undefined ? undefined : Math.max(0, held - this.#oldest),
      isWindowFull: this.#room() === 0,
      fault: this.#fault,
    };
  }

  loadAll(): void {
    this.#goal = { what: 'all', from: this.#floor, downTo: 1 };
    this.start();
  }

  cancel(): void {
    this.#goal = undefined;
    this.#fault = undefined;
  }

  start(): void {
    if (this.#goal && !this.#isRunning) void this.#run();
  }

  #room(): number {
    const { log, limits, evictedUpTo } = this.#context.store;
    return evictedUpTo > 0 || this.#isOutOfBytes ? 0 : Math.max(0, limits.events - log.count);
  }

  #lowest(downTo: number): number {
    return Math.max(downTo, this.#oldest ?? 1, this.#floor - this.#room());
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#goal && !this.#context.isStopped()) {
      try {
        await this.#step();
        this.#fault = undefined;
      } catch (error) {
        this.#pages.expect([]);
        this.#fault = reportOf(error);
        this.#context.failed(error);
        await new Pause(this.#context.clock).wait(RETRY_MS);
      }
      this.#context.changed();
    }
    this.#pages.expect([]);
    this.#isRunning = false;
  }

  async #step(): Promise<void> {
    const { api, store } = this.#context;
    const first = store.log.first();
    if (first && seqAt(first) < this.#floor) this.#floor = this.#ceiling = seqAt(first);
    if (this.#oldest === undefined) {
      const { events } = await api.events(0, OLDEST_SAMPLE);
      if (events.length === 0 && (await verifyPage(api, store, events))) throw noBroker();
      this.#oldest = events[0]?.seq ?? this.#floor;
    }
    const ranges = this.#nextRanges();
    const [range] = ranges;
    if (!range) return this.cancel();
    if (this.#hasFirstPage) this.#pages.expect(ranges);
    const found = await this.#fetch(range);
    if (this.#goal) this.#add(range.from, found);
    if (!this.#hasFirstPage && ranges.length > 1) await this.#restAfterFirstPage();
  }

  async #restAfterFirstPage(): Promise<void> {
    this.#hasFirstPage = true;
    this.#context.changed();
    await new Pause(this.#context.clock).wait(AFTER_FIRST_PAGE_MS);
  }

  /** What to load next, newest first. Each range is one short of a page: see `Api.packedEvents`. */
  #nextRanges(): SeqRange[] {
    const lowest = this.#lowest(this.#goal?.downTo ?? this.#floor);
    const length = this.#context.store.limits.pageEvents - 1;
    const ranges: SeqRange[] = [];
    for (let to = this.#floor - 1; to >= lowest && ranges.length < PAGES_IN_FLIGHT; to -= length) {
      ranges.push({ from: Math.max(lowest, to - length + 1), to });
    }
    return ranges;
  }

  async #fetch({ from, to }: SeqRange): Promise<Parcel[]> {
    const { api, store } = this.#context;
    const found: Parcel[] = [];
    // The server cuts a page short when the broker is slow.
    for (let since = from - 1; since < to; ) {
      const { parcels, last } = await this.#pages.take({ from: since + 1, to });
      const hasHeldEvents = await verifyPage(api, store, last ? [last] : []);
      if (!last && hasHeldEvents) throw noBroker();
      found.push(...parcels);
      since = last?.seq ?? to;
    }
    return found;
  }

  #add(from: number, parcels: readonly Parcel[]): void {
    const { store } = this.#context;
    const first = store.log.first();
    const seqs = parcels.flatMap(({ columns }) => Array.from(columns.seqs));
    // One of them has come by another way meanwhile. The next step begins below it.
    if (first && (seqs.at(-1) ?? 0) >= seqAt(first)) return;
    const bytes = parcels.reduce((sum, { columns }) => sum + columns.bytes, store.log.bytes);
    this.#isOutOfBytes = bytes > store.limits.bytes;
    if (this.#room() === 0) return;
    this.#floor = from;
    // Retention may have moved on since it was asked.
    if (seqs[0] !== from) this.#oldest = undefined;
    if (seqs[0] === undefined) return;
    const covered = { from: seqs[0], to: this.#ceiling - 1 };
    for (const parcel of parcels) store.adopt(parcel);
    store.setGaps(covered, missingIn(covered, seqs));
    store.keepWindow();
    this.#ceiling = covered.from;
  }
}
