import type { Clock } from '../../lib/clock.ts';
import { Pause } from '../../lib/clock.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Envelope } from '../log/envelope.ts';
import { backoff } from './allowance.ts';
import { HistoryReplaced, isOfBroker, reportOf, Silence, streamStalled } from './fault.ts';
import { Lag } from './lag.ts';
import type { Replica } from './replica.ts';

const TICK_MS = 500;
/** The proxy sends a heartbeat at least every 5 s. */
const SILENCE_MS = 12_000;
/** A socket that is behind and has brought nothing for this long is checked. */
const BEHIND_MS = 1000;
const RECHECK_MS = 700;
const DELIVERY_MS = 2500;
/** A server without a broker closes the socket well within this. */
const REFUSAL_MS = 1000;
/** A server that has lost its broker says so within this. */
const BROKER_VERDICT_MS = 2000;
/** A new page that is so many pages behind the stream goes to its end first. */
const FAR_BEHIND_PAGES = 10;
const MAX_WAITING_CHARACTERS = 32_000_000;

export interface ConnectionHost {
  clock: Clock;
  serverClock: Clock;
  /** The connection before this one ended in a fault. */
  wasFaulty: boolean;
  askEnd(): Promise<number | undefined>;
  changed(): void;
  /** The first socket began far before the stream's end, as the server's snapshots have fallen behind. */
  outpaced(end: number): void;
  /** The socket is of no more use. */
  failed(error: unknown): void;
  /** The socket may be fine, but the broker does not bear that out. */
  doubted(error: unknown): void;
}

/** One open socket: it holds events back until the server's history is confirmed, and watches for stalls. */
export class Connection {
  readonly #host: ConnectionHost;
  readonly #replica: Replica;
  #waiting: Envelope[] | undefined;
  #waitingCharacters = 0;
  #isConfirmed = false;
  #isChecking = false;
  #isClosed = false;
  readonly #lag: Lag;
  readonly #snapshotCursor: number;
  readonly #since: number;
  readonly #isFirst: boolean;
  #delivered: number;
  /** An event that the server has, and that the socket should bring by then. */
  #owed: { seq: number; by: number } | undefined;
  readonly #openedAt: number;
  #heardAt: number;
  #checkedAt: number;
  #polledEnd: number | undefined;
  /** An end of the stream that lies past the cursor only by messages that are never served. */
  #unservedEnd: number | undefined;
  #doubt: { checks: number; nextAt: number } | undefined;
  #stopTicking = (): void => {};

  constructor(host: ConnectionHost, replica: Replica, snapshotCursor: number) {
    this.#host = host;
    this.#replica = replica;
    this.#snapshotCursor = snapshotCursor;
    this.#since = this.#delivered = replica.store.cursor;
    // With no event loaded, there are no two histories to mix.
    this.#isFirst = replica.store.log.count === 0;
    this.#waiting = this.#isFirst ? undefined : [];
    this.#openedAt = this.#heardAt = this.#checkedAt = host.clock.now();
    const cursor = (): number => replica.store.cursor;
    this.#lag = new Lag({ ...host, cursor, askEnd: () => this.#askEnd() }, snapshotCursor);
    this.#tick();
    void this.check();
  }

  get isConfirmed(): boolean {
    return this.#isConfirmed;
  }

  get isLive(): boolean {
    return this.#isConfirmed && !this.isMeasuring && !this.isCatchingUp;
  }

  /** It is not yet known how far the socket is behind. */
  get isMeasuring(): boolean {
    return this.#lag.isPending;
  }

  get isCatchingUp(): boolean {
    return this.#isConfirmed && (this.#lag.events > 0 || this.#replica.isMending);
  }

  /** How many events the server has that the state does not yet include. */
  get behind(): number {
    return this.#lag.events + this.#replica.store.cursor - this.#replica.settledSeq;
  }

  get heardAt(): number {
    return this.#heardAt;
  }

  receive(envelopes: Envelope[], characters: number): void {
    this.#heardAt = this.#host.clock.now();
    if (!this.#waiting) {
      this.#apply(envelopes);
      return;
    }
    // Events past the buffer's limit are dropped here, and fetched later as a hole in the stream.
    this.#waitingCharacters += characters;
    if (this.#waitingCharacters > MAX_WAITING_CHARACTERS) return;
    for (const envelope of envelopes) this.#waiting.push(envelope);
  }

  /** Gives false unless the segments simply follow on from the cursor. */
  adopt(segments: readonly PackedSegment[]): boolean {
    const { cursor } = this.#replica.store;
    const last = segments.at(-1)?.columns.lastSeq ?? 0;
    const count = segments.reduce((sum, { columns }) => sum + columns.length, 0);
    if (this.#waiting || segments[0]?.columns.firstSeq !== cursor + 1 || last !== cursor + count)
      return false;
    this.#heardAt = this.#host.clock.now();
    this.#deliver(last, () => this.#replica.accept([], segments));
    return true;
  }

  close(): void {
    this.#isClosed = true;
    this.#stopTicking();
  }

  async check(): Promise<void> {
    if (this.#isChecking) return;
    this.#isChecking = true;
    const { clock } = this.#host;
    const askedAt = clock.now();
    const deliveredBefore = this.#delivered;
    const polledEnd = this.#polledEnd;
    try {
      const { earlier, later, isBlank } = await this.#replica.check();
      if (isBlank || (!this.#isConfirmed && this.#snapshotCursor === 0)) await this.#outlastRefusal(isBlank);
      if (this.#isClosed) return;
      const { cursor, limits } = this.#replica.store;
      // The stream ends before `since`. A current broker would keep this socket silent until it gets there.
      if (cursor < this.#since) throw streamStalled();
      // A page that is far from full has reached the end.
      if (later.length > (limits.pageEvents - earlier.length) / 2) void this.#lag.measure();
      else this.#lag.endsAt(later.at(-1)?.seq ?? cursor);
      if (later.length === 0) this.#unservedEnd = polledEnd;
      this.#confirm(later[0]);
    } catch (error) {
      // A stream that delivers is working, whatever /v1/events says.
      const isSlowHistory = error instanceof Silence && this.#isConfirmed && this.#heardAt > askedAt;
      const isWorking =
        isSlowHistory || (this.#delivered > deliveredBefore && !(error instanceof HistoryReplaced));
      if (!this.#isClosed && !isWorking) this.#fail(error);
    } finally {
      this.#isChecking = false;
      this.#checkedAt = clock.now();
    }
  }

  /** A socket outlives a short loss of the broker, and a full broker would not give another. So it is kept. */
  #fail(error: unknown): void {
    const fault = reportOf(error);
    if (!isOfBroker(fault)) {
      this.#host.failed(error);
      return;
    }
    const checks = (this.#doubt?.checks ?? 0) + 1;
    const wait = backoff(fault.kind === 'full' ? checks : 1, RECHECK_MS);
    this.#doubt = { checks, nextAt: this.#host.clock.now() + wait };
    this.#isConfirmed = false;
    this.#host.doubted(error);
  }

  /** A server whose broker is gone keeps the socket open, so this also checks a quiet stream. */
  async #askEnd(): Promise<number | undefined> {
    const { store } = this.#replica;
    const { cursor } = store;
    const end = await this.#host.askEnd().catch(() => undefined);
    this.#polledEnd = end;
    const isFarBehind = end !== undefined && end - store.cursor > FAR_BEHIND_PAGES * store.limits.pageEvents;
    if (isFarBehind && this.#isFirst && this.isMeasuring && !this.#isClosed) this.#host.outpaced(end);
    if (end !== undefined && end >= cursor && (end === cursor || end === this.#unservedEnd)) return cursor;
    if (store.cursor === cursor && !this.#isClosed) void this.check();
    return end;
  }

  /** A server that started without a broker looks like one with an empty stream, until it closes the socket. */
  async #outlastRefusal(isBlank: boolean | undefined): Promise<void> {
    await new Pause(this.#host.clock).wait(isBlank ? REFUSAL_MS : REFUSAL_MS / 5);
    if (isBlank) throw new HistoryReplaced();
  }

  #confirm(next: Envelope | undefined): void {
    const waiting = this.#waiting ?? [];
    this.#waiting = undefined;
    this.#isConfirmed = true;
    this.#doubt = undefined;
    this.#apply(waiting);
    if (next) {
      this.#replica.accept([next]);
      this.#owed ??= { seq: next.seq, by: this.#host.clock.now() + DELIVERY_MS };
    }
    this.#host.changed();
  }

  #apply(envelopes: readonly Envelope[]): void {
    const last = envelopes.reduce((most, { seq }) => Math.max(most, seq), 0);
    if (last > 0) this.#deliver(last, () => this.#replica.accept(envelopes));
  }

  #deliver(lastSeq: number, accept: () => boolean): void {
    const { cursor } = this.#replica.store;
    const wasLive = this.isLive;
    const isConsistent = accept();
    this.#delivered = Math.max(this.#delivered, lastSeq);
    if (this.#replica.store.cursor > cursor) {
      if (wasLive)
        this.#replica.store.arrivals.note(
          cursor + 1,
          this.#replica.store.cursor,
          this.#host.serverClock.now(),
        );
      this.#isConfirmed = true;
      this.#doubt = undefined;
      this.#checkedAt = this.#heardAt;
    }
    if (this.#owed) this.#owed.by = this.#heardAt + DELIVERY_MS;
    if (!isConsistent) void this.check();
    this.#host.changed();
  }

  #tick(): void {
    const { clock } = this.#host;
    this.#stopTicking = clock.after(TICK_MS - (clock.now() % TICK_MS), () => {
      this.#tick();
      this.watch();
    });
  }

  watch(): void {
    const now = this.#host.clock.now();
    if (this.#owed && this.#delivered >= this.#owed.seq) this.#owed = undefined;
    // Slow history must not keep a first connection from being live.
    const isOnlySlow = !this.#waiting && !this.#host.wasFaulty && now - this.#openedAt >= BROKER_VERDICT_MS;
    if (!this.#isConfirmed && !this.#doubt && isOnlySlow) this.#confirm(undefined);
    if (!this.#doubt) this.#lag.tick();
    const isStuck = this.#lag.events > 0 && now - this.#checkedAt > BEHIND_MS;
    if (now - this.#heardAt > SILENCE_MS) this.#host.failed(new Silence(now - this.#heardAt));
    else if (this.#owed && now > this.#owed.by) this.#host.failed(streamStalled());
    else if (this.#doubt ? now >= this.#doubt.nextAt : isStuck) void this.check();
  }
}
