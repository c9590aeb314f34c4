import { overlapOf, partsWithin, Ranges, type SeqRange, sizeOf } from '../log/ranges.ts';
import { type FaultReport, reportOf } from './fault.ts';
import type { Batch, HistoryReader, Reading } from './history-reader.ts';

/** Runs one read of the server's history at a time. Starting another aborts the one that is running. */
export class Task {
  fault: FaultReport | undefined;
  readonly #reader: HistoryReader;
  #running: { key: unknown; aborting: AbortController } | undefined;

  constructor(reader: HistoryReader) {
    this.#reader = reader;
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  stop(): void {
    this.#running?.aborting.abort();
    this.#running = this.fault = undefined;
  }

  run(key: unknown, work: (reading: Reading) => Promise<void>): void {
    if (this.#running?.key === key) return;
    this.stop();
    const { stopped, changed } = this.#reader;
    const aborting = new AbortController();
    const signal = AbortSignal.any([aborting.signal, stopped]);
    const onFault = (fault: FaultReport | undefined): void => {
      if (signal.aborted) return;
      this.fault = fault;
      changed();
    };
    this.#running = { key, aborting };
    // The reader retries every server fault itself, so an error here is reported and not retried.
    Promise.resolve({ signal, onFault, wishedAt: Date.now() })
      .then(work)
      .then(() => {
        if (signal.aborted) return;
        this.stop();
        changed();
      })
      .catch((error: unknown) => onFault(reportOf(error)));
  }
}

interface Destination {
  /** Stores a batch. Returns false to refuse it, as when there is no room, and that ends the read. */
  take(batch: Batch): boolean;
  /** The live socket has jumped over the missing ranges, so the same jump on one more socket proves a gap. */
  areJumps?: boolean;
  /** Delays the start of a read. */
  wait?(reading: Reading): Promise<void>;
}

/** Fetches the missing parts of the range given to `want`, newest first. All history is loaded by such a loader. */
export class Loader {
  /** The ranges that need no fetching: those that the destination has taken, and any that the loader's owner adds. */
  readonly held = new Ranges();
  /** How many events have been fetched but not yet given to the destination, which gets only complete chunks. */
  inHand = 0;
  readonly #reader: HistoryReader;
  readonly #destination: Destination;
  readonly #task: Task;
  #wanted: SeqRange | undefined;
  #beingRead: SeqRange[] = [];

  constructor(reader: HistoryReader, destination: Destination) {
    this.#reader = reader;
    this.#destination = destination;
    this.#task = new Task(reader);
  }

  get fault(): FaultReport | undefined {
    return this.#task.fault;
  }

  get missing(): SeqRange[] {
    return this.#wanted ? this.held.lackingIn(this.#wanted) : [];
  }

  want(range: SeqRange | undefined): void {
    this.#wanted = range;
    const { missing } = this;
    const isOfUse = (part: SeqRange): boolean => partsWithin(missing, part).length > 0;
    if (this.#task.isRunning && this.#beingRead.some(isOfUse)) return;
    this.#task.stop();
    this.#beingRead = missing;
    this.inHand = 0;
    if (missing.length > 0) this.#task.run(missing, this.#load);
  }

  readonly #load = async (reading: Reading): Promise<void> => {
    const { take, wait, areJumps } = this.#destination;
    await wait?.(reading);
    reading.signal.throwIfAborted();
    const onProgress = (events: number): void => {
      this.inHand += events;
    };
    this.#beingRead = this.missing;
    const batches = this.#reader.newestFirst(this.#beingRead, { ...reading, onProgress, areJumps });
    for await (const batch of batches) {
      const { range, packed } = batch;
      // The wanted or held ranges may have changed during the read. The next read then starts afresh.
      const isWanted = this.#wanted && sizeOf(overlapOf(range, this.#wanted)) > 0;
      if (!isWanted || this.held.hasBetween(range.from - 1, range.to) || !take(batch)) return;
      this.held.add(range);
      this.inHand -= packed?.columns.length ?? 0;
      this.#reader.changed();
    }
  };
}
