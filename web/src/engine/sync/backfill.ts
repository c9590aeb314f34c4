import { sleep } from '../../lib/clock.ts';
import type { Envelope } from '../log/envelope.ts';
import { missingIn, type SeqRange } from '../log/ranges.ts';
import type { Store } from '../state/store.ts';
import type { FaultReport } from './fault.ts';
import type { Batch, HistoryReader } from './history-reader.ts';
import { Loader, Task } from './loader.ts';
import { MS } from './timings.ts';

/** What is being loaded: recent history, all that fits the window, or the address's time range. */
type Goal = 'recent' | 'all' | 'range';

export interface HistoryStatus {
  loading: { what: Goal; done: number; total: number } | undefined;
  /** How many older events the server has that are not loaded, once that is known. */
  older: number | undefined;
  isWindowFull: boolean;
  fault: FaultReport | undefined;
}

/** Decides how far back the loaded events should reach, and tells its loader. */
export class Backfill {
  /** The `seq` that history has been read back to. The next batch must end just below it. */
  reached = 1;
  readonly #store: Store;
  readonly #reader: HistoryReader;
  readonly #loader: Loader;
  readonly #findingOldest: Task;
  /** As `reached`, but not lowered by an empty batch, which counts as a gap only once an older event is found. */
  #filledFrom = 1;
  #goal: { what: Goal; from: number; downTo: number } | undefined;
  #hasStarted = false;
  #isOutOfBytes = false;

  constructor(store: Store, reader: HistoryReader) {
    this.#store = store;
    this.#reader = reader;
    this.#findingOldest = new Task(reader);
    this.#loader = new Loader(reader, { take: this.#take, wait: () => sleep(MS.firstRows) });
    this.restartAtCursor();
  }

  get isLoading(): boolean {
    return this.#goal !== undefined && (this.#oldest === undefined || this.#lowest < this.reached);
  }

  get older(): HistoryStatus['older'] {
    const loaded = Math.max(this.reached, this.#store.evictedUpTo + 1);
    return this.#oldest === undefined ? undefined : Math.max(0, loaded - this.#oldest);
  }

  restartAtCursor(): void {
    const { cursor, limits } = this.#store;
    this.#loader.held.remove({ from: 1, to: Infinity });
    this.reached = this.#filledFrom = cursor + 1;
    this.#goal = { what: 'recent', from: cursor + 1, downTo: cursor + 1 - limits.recentEvents };
  }

  /** Stores the events of a probe's page that lie below `reached`. Returns the range left unfilled above them. */
  begin(page: readonly Envelope[]): SeqRange | undefined {
    const events = page.filter(({ seq }) => seq < this.reached);
    const seqs = events.map(({ seq }) => seq);
    if (seqs.length === 0) return undefined;
    const range = { from: Math.min(...seqs), to: Math.max(...seqs) };
    const rest = { from: range.to + 1, to: this.#filledFrom - 1 };
    this.#store.insert(events);
    this.#store.setGaps(range, missingIn(range, seqs));
    this.#store.keepWindow();
    this.reached = this.#filledFrom = range.from;
    return rest;
  }

  update(isFollowing: boolean, mayStart: boolean): void {
    if (isFollowing && this.#oldest === undefined)
      this.#findingOldest.run('oldest', (reading) => this.#reader.findOldest(reading));
    if (!this.isLoading) this.#goal = undefined;
    this.#hasStarted ||= mayStart && (isFollowing || this.#goal?.what !== 'recent');
    const isDue = this.#goal && this.#hasStarted && this.#oldest !== undefined;
    this.#loader.want(isDue ? { from: this.#lowest, to: this.reached - 1 } : undefined);
  }

  status(): HistoryStatus {
    const goal = this.isLoading ? this.#goal : undefined;
    const total = goal ? goal.from - Math.min(this.reached, this.#lowest) : 0;
    const done = goal ? Math.min(total, goal.from - this.reached + this.#loader.inHand) : 0;
    return {
      loading: goal && { what: goal.what, done, total },
      older: this.older,
      isWindowFull: this.#room === 0,
      fault: this.#loader.fault ?? this.#findingOldest.fault,
    };
  }

  loadAll(): void {
    this.#goal = { what: 'all', from: this.reached, downTo: 1 };
  }

  loadMore(events: number): void {
    this.#goal = { what: 'range', from: this.#store.cursor + 1, downTo: this.reached - events };
  }

  cancel(): void {
    this.#goal = undefined;
  }

  get #oldest(): number | undefined {
    const { oldest } = this.#reader;
    return oldest ? (oldest[0]?.seq ?? this.reached) : this.reached === 1 ? 1 : undefined;
  }

  get #room(): number {
    const { log, limits, evictedUpTo } = this.#store;
    return evictedUpTo > 0 || this.#isOutOfBytes ? 0 : Math.max(0, limits.events - log.count);
  }

  get #lowest(): number {
    return Math.max(this.#goal?.downTo ?? Infinity, this.#oldest ?? 1, this.reached - this.#room);
  }

  readonly #take = ({ range, packed }: Batch): boolean => {
    const store = this.#store;
    this.#isOutOfBytes = store.log.bytes + (packed?.columns.bytes ?? 0) > store.limits.bytes;
    if (this.#room === 0 || range.to !== this.reached - 1) return false;
    this.reached = range.from;
    if (!packed) return true;
    store.fill({ from: range.from, to: this.#filledFrom - 1 }, packed);
    store.keepWindow();
    this.#filledFrom = range.from;
    return true;
  };
}
