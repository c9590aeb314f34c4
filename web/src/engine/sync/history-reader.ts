import { readEvent } from '../../cellos/event.ts';
import { Pause } from '../../lib/clock.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Packed } from '../intake/packing.ts';
import type { Envelope } from '../log/envelope.ts';
import { partsWithin, type SeqRange, sizeOf } from '../log/ranges.ts';
import { textAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';
import { Allowance, type Wish } from './allowance.ts';
import { Chunk } from './chunk.ts';
import { isSameText, verifyStream } from './continuity.ts';
import { Fault, type FaultReport, HISTORY_STALLED, HistoryReplaced, reportOf } from './fault.ts';
import { readByPage, readBySocket } from './range-source.ts';
import type { ReplicaHost } from './replica.ts';
import { backoff, MS, PACES } from './timings.ts';

/** A socket only reads forwards, so history is read backwards in chunks. These are their sizes, in pages. */
const FIRST_CHUNK_PAGES = 24;
const CHUNK_PAGES = 80;
/** The share of the window's bytes that one chunk may take while it waits to be complete. */
const CHUNK_SHARE = 1 / 8;
const OLDEST_SAMPLE = 64;

/** The caller's side of a read of history. A read retries until it has its result, or until `signal` aborts. */
export interface Reading extends Wish {
  /** Called with each failure, and with undefined once a retry has worked. */
  onFault(fault: FaultReport | undefined): void;
  onProgress?(events: number): void;
  /** A socket has already jumped over each wanted range, so the same jump on one more socket proves a gap. */
  areJumps?: boolean;
}

/** All that the server has of a range. The rest of the range is a gap. */
export interface Batch {
  range: SeqRange;
  packed?: PackedSegment;
}

export interface Sample {
  seq: number;
  /** NaN for an event with no readable time. */
  time: number;
}

export const samplesOf = (segments: readonly Pick<PackedSegment, 'columns'>[]): Sample[] =>
  segments.flatMap(({ columns: { seqs, times } }) =>
    Array.from(seqs, (seq, row) => ({ seq, time: times[row] ?? Number.NaN })),
  );

/** Makes the requests for one stream's history, within the rate limit. After a fault it asks for what is missing. */
export class HistoryReader {
  /** The server's oldest events, as of the last `findOldest`. Empty if the server has none. */
  oldest: readonly Sample[] | undefined;
  readonly allowance = new Allowance(PACES.history);
  readonly pageSize: number;
  readonly #host: ReplicaHost;
  readonly #store: Store;
  readonly #stopping = new AbortController();
  readonly stopped = this.#stopping.signal;
  readonly #retry = new Pause();
  #pausedBy: FaultReport | undefined;
  #oldestAskedAt = -Infinity;
  /** While sockets fail and pages work, a socket is tried again after 4 pages, then after 16, and so on. */
  #failedSockets = 0;
  #pagesLeft = 0;

  constructor(host: ReplicaHost, store: Store) {
    this.#host = host;
    this.#store = store;
    this.pageSize = store.limits.pageEvents;
  }

  readonly changed = (): void => this.#host.tell('changed');

  /** Pauses new requests while there is a fault. Undefined resumes them at once. */
  pauseFor(fault: FaultReport | undefined): void {
    // Pages may well work while only the live socket does not.
    this.#pausedBy = fault?.kind === 'stream' ? undefined : fault;
    if (!this.#pausedBy) this.#retry.skip();
  }

  stop(): void {
    this.#stopping.abort();
  }

  /** Yields batches that cover the sorted ranges in `wanted`, newest first, verified to be of the store's stream. */
  async *newestFirst(wanted: readonly SeqRange[], reading: Reading): AsyncGenerator<Batch> {
    let above = Infinity;
    const chunkBelow = (seq: number, size: number, next?: Envelope): Promise<Chunk> | undefined => {
      const to = Math.min(seq - 1, wanted.findLast((range) => range.from < seq)?.to ?? 0);
      const parts = partsWithin(wanted, { from: to - size + 1, to });
      const chunk = parts.length > 0 ? this.#readVerified(parts, next, reading) : undefined;
      // The next chunk is prefetched, and its rejection would be unhandled if the caller stops early.
      chunk?.catch(() => {});
      return chunk;
    };
    /** Batches for the wanted ranges from `from` up to the previous batch. All but the lowest are gaps. */
    const batchesFrom = (from: number, packed?: PackedSegment): Batch[] => {
      const parts = partsWithin(wanted, { from, to: above - 1 });
      above = from;
      return parts.map((range, index) => ({ range, packed: index === 0 ? packed : undefined })).reverse();
    };

    for (let coming = chunkBelow(above, FIRST_CHUNK_PAGES * this.pageSize); coming; ) {
      const { segments, range, isCut, first }: Chunk = await coming;
      // If the chunk's first events are absent, it may have reached the oldest event that the server keeps.
      const mayBeOldest = range.from > (wanted[0]?.from ?? 1) || !this.#store.log.upTo(range.from);
      const startsLate = mayBeOldest && segments[0]?.columns.firstSeq !== range.from;
      if (startsLate) await this.findOldest(reading, 0);
      const isOldest = startsLate && (this.oldest?.[0]?.seq ?? Infinity) >= range.from;
      coming = isOldest
        ? undefined
        : chunkBelow(range.from, isCut ? sizeOf(range) : CHUNK_PAGES * this.pageSize, first);
      for (let packed = segments.pop(); packed; packed = segments.pop()) {
        await this.#host.yieldToEvents();
        reading.signal.throwIfAborted();
        yield* batchesFrom(packed.columns.firstSeq, packed);
      }
    }
    reading.signal.throwIfAborted();
    yield* batchesFrom(0);
  }

  /** Reads the `seq`s and times of a short range. They are never shown, so the stream is not verified. */
  async sample(range: SeqRange, reading: Reading): Promise<Sample[]> {
    const chunk = new Chunk([range], Infinity);
    await this.#complete(chunk, range.to, reading);
    return samplesOf(chunk.segments);
  }

  /** Refreshes `oldest`, unless it was read within `freshMs`. */
  async findOldest(reading: Reading, freshMs: number = MS.oldestFresh): Promise<void> {
    const now = Date.now();
    if (Math.abs(now - this.#oldestAskedAt) < freshMs) return;
    const { events } = await this.#persist(() => this.#host.api.events(0, OLDEST_SAMPLE), reading);
    // If the stream has events, an empty page held only messages that are not JSON, and the oldest `seq` is unknown.
    const isUnknown = events.length === 0 && (await this.#verify(reading)) > 0;
    const samples = events.map(({ seq, value }) => ({ seq, time: readEvent(value).time ?? Number.NaN }));
    this.oldest = isUnknown ? [{ seq: 1, time: Number.NaN }] : samples;
    this.#oldestAskedAt = now;
  }

  #verify(reading: Reading): Promise<number> {
    return this.#persist(() => verifyStream(this.#host.api, this.#store), reading);
  }

  /** Reads a chunk, and verifies that it is of the store's stream. `next` is the event after it, if already read. */
  async #readVerified(wanted: SeqRange[], next: Envelope | undefined, reading: Reading): Promise<Chunk> {
    const chunk = new Chunk(wanted, this.#store.limits.bytes * CHUNK_SHARE, reading.areJumps);
    const { to } = chunk.range;
    const loaded = this.#store.log.find(to + 1);
    const known = loaded ? { seq: to + 1, text: textAt(loaded) } : next;
    // Reading one more event, which is already known, verifies the stream without another request.
    await this.#complete(chunk, known ? to + 1 : to, reading);
    const { last } = chunk;
    if (!known || last?.seq !== known.seq) await this.#verify(reading);
    else if (!isSameText(known.text, last.text)) this.#abandon(new HistoryReplaced());
    return chunk;
  }

  /** Repeats requests until the chunk is complete, or the server turns out to have none of the rest. */
  async #complete(chunk: Chunk, upTo: number, reading: Reading): Promise<void> {
    let wasPageEmpty = false;
    const askOnce = async (): Promise<void> => {
      // After an empty page only a socket can help, since it reads past any number of messages that are not JSON.
      const needsSocket = wasPageEmpty;
      const isShort = sizeOf(chunk.rest) <= this.pageSize || chunk.needsPage;
      const isPage = !needsSocket && (isShort || this.#pagesLeft-- > 0);
      const { signal, onProgress, onFault } = reading;
      const take = (part: Packed): void => {
        signal.throwIfAborted();
        const added = chunk.add(part, isPage);
        onProgress?.(added);
        onFault(undefined);
      };
      wasPageEmpty = false;
      try {
        await (isPage ? readByPage : readBySocket)(this.#host, { ...chunk.nextRequest(upTo), signal, take });
      } catch (error) {
        if (isPage || chunk.last) this.#failedSockets = this.#pagesLeft = 0;
        // A socket that brought nothing is no fault yet, since pages may work.
        if (isPage || chunk.last || needsSocket || signal.aborted) throw error;
      }
      if (isPage) wasPageEmpty = !chunk.last;
      else if (chunk.last) this.#failedSockets = 0;
      else if (needsSocket) throw new Fault(HISTORY_STALLED);
      else this.#pagesLeft = 4 ** ++this.#failedSockets;
    };
    while (chunk.missing.all.length > 0) {
      await this.#persist(askOnce, reading, () => chunk.last !== undefined);
      // A page is empty if the broker was slow, or if the server has nothing more. Probe the server to tell which.
      if (wasPageEmpty && (await this.#hasNothingFrom(chunk.rest.from, reading))) return;
    }
  }

  async #hasNothingFrom(seq: number, reading: Reading): Promise<boolean> {
    const newest = await this.#verify(reading);
    if (newest > 0 || this.#store.log.count === 0) return newest < seq;
    // The probe did not even find our newest event: the stream has been emptied, or the probe's page was cut short too.
    await this.findOldest(reading, 0);
    return this.oldest?.length === 0;
  }

  /** Makes a request until it succeeds. The wait grows with each failure that brought no events. */
  async #persist<Result>(
    request: () => Promise<Result>,
    reading: Reading,
    hasAdvanced = () => false,
  ): Promise<Result> {
    const { signal, onFault } = reading;
    for (let failures = 0; ; ) {
      while (this.#pausedBy && !signal.aborted) {
        onFault(this.#pausedBy);
        await this.#retry.wait(MS.retry.longest);
      }
      await this.allowance.take(reading);
      try {
        const result = await request();
        signal.throwIfAborted();
        onFault(undefined);
        return result;
      } catch (error) {
        if (error instanceof HistoryReplaced) this.#abandon(error);
        signal.throwIfAborted();
        failures = hasAdvanced() ? 0 : failures + 1;
        onFault(reportOf(error));
        await this.#retry.wait(backoff(failures));
      }
    }
  }

  #abandon(error: HistoryReplaced): never {
    this.#host.tell('replaced');
    throw error;
  }
}
