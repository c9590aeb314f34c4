import { Pause } from '../../lib/clock.ts';
import { seqAt } from '../log/segment.ts';
import { type FaultReport, reportOf } from './fault.ts';
import type { Reading } from './history-reader.ts';
import type { TaskContext } from './task-context.ts';

/** Starting sooner would take the processor just as the first rows are drawn. */
const FIRST_ROWS_MS = 200;

/** The part that loads by itself, all that fits, or what the address's time range needs. */
type Goal = 'recent' | 'all' | 'range';

export interface HistoryStatus {
  loading: { what: Goal; done: number; total: number } | undefined;
  /** How many older events the server has that are not loaded, once that is known. */
  older: number | undefined;
  isWindowFull: boolean;
  fault: FaultReport | undefined;
}

/** Loads history from before the first snapshot, newest first. */
export class Backfill {
  readonly #context: TaskContext;
  /** Nothing below this has been read. */
  #readFrom = 1;
  /** The same, less any part at the bottom in which nothing was found. */
  #filledFrom = 1;
  /** How far below that events have come, to be added once their chunk is complete. */
  #fetchedFrom = Infinity;
  #goal: { what: Goal; from: number; downTo: number } | undefined;
  #running: AbortController | undefined;
  #isOutOfBytes = false;
  #fault: FaultReport | undefined;

  constructor(context: TaskContext) {
    this.#context = context;
    context.stopped.addEventListener('abort', () => this.cancel());
    this.restartAtCursor();
  }

  restartAtCursor(): void {
    const { cursor, limits } = this.#context.store;
    this.cancel();
    this.#readFrom = this.#filledFrom = cursor + 1;
    this.#goal = { what: 'recent', from: cursor + 1, downTo: cursor + 1 - limits.recentEvents };
  }

  status(): HistoryStatus {
    const goal = this.#goal;
    const loaded = Math.max(this.reached, this.#context.store.evictedUpTo + 1);
    const total = goal ? goal.from - Math.min(this.reached, this.#lowest()) : 0;
    const done = goal ? Math.min(total, goal.from - Math.min(this.reached, this.#fetchedFrom)) : 0;
    return {
      loading: goal && { what: goal.what, done, total },
      older: this.#oldest === undefined ? undefined : Math.max(0, loaded - this.#oldest),
      isWindowFull: this.#room() === 0,
      fault: this.#fault,
    };
  }

  loadAll(): void {
    this.#goal = { what: 'all', from: this.reached, downTo: 1 };
    this.start();
  }

  loadMore(events: number): void {
    this.#goal = { what: 'range', from: this.#context.store.cursor + 1, downTo: this.reached - events };
    this.start();
  }

  cancel(): void {
    this.#running?.abort();
    this.#running = this.#goal = this.#fault = undefined;
    this.#fetchedFrom = Infinity;
  }

  start(): void {
    if (this.#goal && !this.#running && !this.#context.stopped.aborted) void this.#run();
  }

  get #firstLoaded(): number {
    const first = this.#context.store.log.first();
    return first ? seqAt(first) : Infinity;
  }

  /** Nothing below this `seq` is loaded. The first check of the stream brings some history too. */
  get reached(): number {
    return Math.min(this.#readFrom, this.#firstLoaded);
  }

  get #oldest(): number | undefined {
    const { oldest } = this.#context.reader;
    return oldest ? (oldest[0]?.seq ?? this.reached) : this.reached === 1 ? 1 : undefined;
  }

  #room(): number {
    const { log, limits, evictedUpTo } = this.#context.store;
    return evictedUpTo > 0 || this.#isOutOfBytes ? 0 : Math.max(0, limits.events - log.count);
  }

  #lowest(): number {
    return Math.max(this.#goal?.downTo ?? Infinity, this.#oldest ?? 1, this.reached - this.#room());
  }

  async #run(): Promise<void> {
    const { reader, clock, changed } = this.#context;
    const running = new AbortController();
    const { signal } = running;
    const onFault = (fault: FaultReport | undefined): void => {
      this.#fault = fault;
      changed();
    };
    this.#running = running;
    try {
      if (this.#oldest === undefined) await reader.findOldest({ signal, onFault });
      if (this.#lowest() < this.reached) await new Pause(clock).wait(FIRST_ROWS_MS);
      while (this.#lowest() < this.reached && !signal.aborted) await this.#load({ signal, onFault });
      if (!signal.aborted) this.cancel();
    } catch (error) {
      if (!signal.aborted) this.#fault = reportOf(error);
    }
    changed();
  }

  async #load(reading: Reading): Promise<void> {
    const { reader, store, changed } = this.#context;
    const wanted = { from: this.#lowest(), to: this.reached - 1 };
    this.#fetchedFrom = this.reached;
    const onProgress = (seqs: number): void => {
      this.#fetchedFrom -= seqs;
    };
    for await (const { range, packed } of reader.newestFirst([wanted], { ...reading, onProgress })) {
      // Some have come by another way meanwhile. The next read begins below them.
      if (range.to >= this.reached) return;
      this.#isOutOfBytes = store.log.bytes + packed.columns.bytes > store.limits.bytes;
      if (this.#room() === 0) return;
      store.fill({ from: range.from, to: Math.min(this.#filledFrom, this.#firstLoaded) - 1 }, packed);
      this.#readFrom = this.#filledFrom = range.from;
      store.keepWindow();
      changed();
    }
    // Retention may have moved on since it was asked.
    if (this.reached > wanted.from) await reader.findOldest(reading, 0);
    this.#readFrom = wanted.from;
  }
}
