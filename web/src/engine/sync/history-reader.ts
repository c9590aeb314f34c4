import { readEvent } from '../../cellos/event.ts';
import { Pause } from '../../lib/clock.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Packed } from '../intake/packing.ts';
import type { Envelope } from '../log/envelope.ts';
import { partsWithin, type SeqRange, sizeOf } from '../log/ranges.ts';
import { textAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';
import { Allowance, backoff } from './allowance.ts';
import type { Api } from './api.ts';
import { isSameText, verifyStream } from './continuity.ts';
import { type FaultReport, HistoryReplaced, historyStalled, reportOf } from './fault.ts';
import type { Ports } from './ports.ts';
import { readByPage, readBySocket } from './range-source.ts';

/** A socket only goes forwards, so history is read backwards in chunks of so many pages. */
const FIRST_CHUNK_PAGES = 24;
const CHUNK_PAGES = 80;
/** The share of the window's bytes that one chunk may take while it waits to be complete. */
const CHUNK_SHARE = 1 / 8;
/** However it is driven, one tab makes at most 300 requests for history in five minutes. */
const BURST_REQUESTS = 100;
const REQUEST_INTERVAL_MS = 1500;
const FIRST_RETRY_MS = 400;
const LONGEST_TURN_MS = 30;
const OLDEST_SAMPLE = 64;
/** How long to trust the server's oldest event, which changes slowly as events expire. */
const OLDEST_FRESH_MS = 10_000;

/** Whoever waits for some history. A read ends only with its result, or when `signal` aborts. */
export interface Reading {
  signal: AbortSignal;
  /** Told of each failure, and with nothing once a later try has worked. */
  onFault(fault: FaultReport | undefined): void;
  /** How many more numbers of the range have come. */
  onProgress?(seqs: number): void;
}

/** Events with no other between them and the batch before. What the range has besides them is a gap. */
export interface Batch {
  range: SeqRange;
  packed: PackedSegment;
}

export interface Sample {
  seq: number;
  /** NaN for an event with no readable time. */
  time: number;
}

interface Chunk {
  segments: PackedSegment[];
  /** It starts later than was asked for if the older part did not fit. */
  range: SeqRange;
  isCut: boolean;
  first: Envelope | undefined;
}

export interface ReaderHost {
  api: Api;
  ports: Ports;
  store: Store;
  /** The server's stream is not the store's any more. */
  replaced(): void;
}

export const samplesOf = (segments: readonly Pick<PackedSegment, 'columns'>[]): Sample[] =>
  segments.flatMap(({ columns: { seqs, times } }) =>
    Array.from(seqs, (seq, row) => ({ seq, time: times[row] ?? Number.NaN })),
  );

/** The one way to the server's history. It tries again after any fault, from where it had got to. */
export class HistoryReader {
  /** The first events that the server kept when it was last asked. Empty if it keeps none. */
  oldest: readonly Sample[] | undefined;
  readonly #host: ReaderHost;
  readonly #allowance = new Allowance(BURST_REQUESTS, REQUEST_INTERVAL_MS);
  readonly #retry: Pause;
  #oldestAskedAt = -Infinity;

  constructor(host: ReaderHost) {
    this.#host = host;
    this.#retry = new Pause(host.ports.clock);
  }

  get pageSize(): number {
    return this.#host.store.limits.pageEvents;
  }

  retryNow(): void {
    this.#retry.skip();
  }

  /** The events of `wanted`, which are ranges in order, newest first. All are of the store's own stream. */
  async *newestFirst(wanted: readonly SeqRange[], reading: Reading): AsyncGenerator<Batch> {
    reading.signal.throwIfAborted();
    // The next chunk is fetched ahead, and must end when the caller leaves.
    const ending = new AbortController();
    const end = (): void => ending.abort();
    reading.signal.addEventListener('abort', end);
    try {
      yield* this.#chunksOf(wanted, { ...reading, signal: ending.signal });
    } finally {
      end();
      reading.signal.removeEventListener('abort', end);
    }
  }

  async *#chunksOf(wanted: readonly SeqRange[], reading: Reading): AsyncGenerator<Batch> {
    const { clock } = this.#host.ports;
    const from = wanted[0]?.from ?? 1;
    let above = (wanted.at(-1)?.to ?? 0) + 1;
    let yieldedAt = clock.now();
    const chunkBelow = (seq: number, size: number, next?: Envelope): Promise<Chunk> | undefined => {
      const to = Math.min(seq - 1, wanted.findLast((range) => range.from < seq)?.to ?? 0);
      const parts = partsWithin(wanted, { from: to - size + 1, to });
      const chunk = parts.length > 0 ? this.#readChunk(parts, next, reading) : undefined;
      // The caller may leave before this chunk's turn.
      chunk?.catch(() => {});
      return chunk;
    };

    for (let coming = chunkBelow(above, FIRST_CHUNK_PAGES * this.pageSize); coming; ) {
      const { segments, range, isCut, first }: Chunk = await coming;
      const startsLate = range.from > from && segments[0]?.columns.firstSeq !== range.from;
      const isOldest = startsLate && (await this.#hasNothingBefore(range.from, reading));
      const size = isCut ? sizeOf(range) : CHUNK_PAGES * this.pageSize;
      coming = isOldest ? undefined : chunkBelow(range.from, size, first);
      for (let packed = segments.pop(); packed; packed = segments.pop()) {
        if (clock.now() - yieldedAt > LONGEST_TURN_MS) {
          await new Pause(clock).wait(0);
          yieldedAt = clock.now();
        }
        reading.signal.throwIfAborted();
        yield { range: { from: packed.columns.firstSeq, to: above - 1 }, packed };
        above = packed.columns.firstSeq;
      }
    }
  }

  /** The events of a range, oldest first, until `take` gives false. Call `verify` before showing them. */
  async oldestFirst(
    range: SeqRange,
    reading: Reading,
    take: (packed: PackedSegment) => boolean,
  ): Promise<void> {
    await this.#read(range, [range], reading, ({ segments }) => segments.every(take));
  }

  async sample(range: SeqRange, reading: Reading): Promise<Sample[]> {
    const segments: PackedSegment[] = [];
    await this.oldestFirst(range, reading, (packed) => segments.push(packed) > 0);
    return samplesOf(segments);
  }

  /** Brings `oldest` up to date, unless it is newer than `freshMs`. */
  async findOldest(reading: Reading, freshMs = OLDEST_FRESH_MS): Promise<void> {
    const { api, ports, store } = this.#host;
    const now = ports.clock.now();
    if (Math.abs(now - this.#oldestAskedAt) < freshMs) return;
    const { events } = await this.#persist(() => api.events(0, OLDEST_SAMPLE), reading);
    let oldest = events.map(({ seq, value }) => ({ seq, time: readEvent(value).time ?? Number.NaN }));
    // The page may have been all messages that are not JSON.
    if (oldest.length === 0 && (await this.verify(reading)) > 0) {
      await this.oldestFirst({ from: 1, to: store.cursor }, reading, (packed) => {
        oldest = samplesOf([packed]);
        return false;
      });
    }
    this.oldest = oldest;
    this.#oldestAskedAt = now;
  }

  /** Makes sure that the server's stream is still the store's. Gives the newest `seq` that was seen, or 0. */
  verify(reading: Reading): Promise<number> {
    return this.#persist(() => verifyStream(this.#host.api, this.#host.store), reading);
  }

  async #hasNothingBefore(seq: number, reading: Reading): Promise<boolean> {
    await this.findOldest(reading, 0);
    return (this.oldest?.[0]?.seq ?? seq) >= seq;
  }

  /** `next` is the event that follows the chunk, if it has been read. */
  async #readChunk(
    wanted: readonly SeqRange[],
    next: Envelope | undefined,
    reading: Reading,
  ): Promise<Chunk> {
    const { store } = this.#host;
    const range = { from: wanted[0]?.from ?? 1, to: wanted.at(-1)?.to ?? 0 };
    const loaded = store.log.find(range.to + 1);
    const known = loaded ? textAt(loaded) : next?.text;
    const knownSeq = loaded ? range.to + 1 : next?.seq;
    const chunk: Chunk = { segments: [], range, isCut: false, first: undefined };
    let bytes = 0;
    // Reading on to a known event shows which stream this is, and saves asking.
    const asked = { from: range.from, to: range.to + Number(known !== undefined) };
    const last = await this.#read(asked, wanted, reading, ({ segments, first }) => {
      chunk.first ??= first;
      chunk.segments.push(...segments);
      for (const { columns } of segments) bytes += columns.bytes;
      while (bytes > store.limits.bytes * CHUNK_SHARE && chunk.segments.length > 1) {
        bytes -= chunk.segments.shift()?.columns.bytes ?? 0;
        range.from = chunk.segments[0]?.columns.firstSeq ?? range.from;
        chunk.isCut = true;
      }
      return true;
    });
    if (known === undefined || !last || last.seq !== knownSeq) await this.verify(reading);
    else if (!isSameText(known, last.text)) this.#abandon(new HistoryReplaced());
    return chunk;
  }

  /** Gives the last event that came. */
  async #read(
    range: SeqRange,
    wanted: readonly SeqRange[],
    reading: Reading,
    take: (part: Packed) => boolean,
  ): Promise<Envelope | undefined> {
    const { api, ports, store } = this.#host;
    const rest = { ...range };
    let last: Envelope | undefined;
    let isWanted = true;
    let read = sizeOf(range) <= this.pageSize ? readByPage : readBySocket;
    const takePart = (part: Packed): boolean => {
      if (!part.last || part.last.seq < rest.from) return true;
      last = part.last;
      reading.signal.throwIfAborted();
      reading.onFault(undefined);
      reading.onProgress?.(Math.min(last.seq, range.to) - rest.from + 1);
      rest.from = last.seq + 1;
      isWanted = take(part);
      return isWanted;
    };
    const isDone = (): boolean => sizeOf(rest) === 0 || !isWanted;

    const readOn = async (): Promise<boolean> => {
      if (isDone()) return true;
      const { from } = rest;
      const { signal } = reading;
      const request = { range: { ...rest }, wanted: partsWithin(wanted, rest), signal, take: takePart };
      await read(api, ports, { ...request, segmentEvents: store.limits.segmentEvents });
      // A reply ends early both for a fault and where the server has no more. A later event tells which.
      if (isDone() || (await verifyStream(api, store)) < rest.from) return true;
      if (read === readBySocket && rest.from === from) throw historyStalled();
      read = readBySocket;
      return false;
    };
    for (let isOver = false; !isOver; ) isOver = await this.#persist(readOn, reading, () => rest.from);
    return last;
  }

  /** Waits longer after each failure, unless `position` has moved. */
  async #persist<Result>(
    attempt: () => Promise<Result>,
    { signal, onFault }: Reading,
    position = (): number => 0,
  ): Promise<Result> {
    const { clock } = this.#host.ports;
    for (let failures = 0; ; ) {
      signal.throwIfAborted();
      const wait = this.#allowance.take(clock.now());
      if (wait > 0) await new Pause(clock).wait(wait);
      const before = position();
      try {
        signal.throwIfAborted();
        const result = await attempt();
        signal.throwIfAborted();
        onFault(undefined);
        return result;
      } catch (error) {
        if (error instanceof HistoryReplaced) this.#abandon(error);
        signal.throwIfAborted();
        failures = position() > before ? 1 : failures + 1;
        onFault(reportOf(error));
        await this.#retry.wait(backoff(failures, FIRST_RETRY_MS));
      }
    }
  }

  #abandon(error: HistoryReplaced): never {
    this.#host.replaced();
    throw error;
  }
}
