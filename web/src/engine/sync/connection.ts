import type { Envelope } from '../envelope.ts';
import { HistoryReplaced, Silence, streamStalled } from './fault.ts';
import { Lag } from './lag.ts';
import { type Clock, Pause } from './ports.ts';
import type { Replica } from './replica.ts';

const TICK_MS = 500;
/** The proxy sends a heartbeat at least every 5 s. */
const SILENCE_MS = 12_000;
/** A server whose broker is gone keeps the socket open, so a quiet stream is checked over HTTP. */
const QUIET_MS = 10_000;
const BEHIND_MS = 1000;
const DELIVERY_MS = 2500;
/** A server without a broker closes the socket well within this. */
const REFUSAL_MS = 1000;
/** A server that has lost its broker says so within this. */
const BROKER_VERDICT_MS = 2000;
const MAX_WAITING_CHARACTERS = 32_000_000;

export interface ConnectionHost {
  clock: Clock;
  /** The connection before this one ended in a fault. */
  wasFaulty: boolean;
  askEnd(): Promise<number | undefined>;
  changed(): void;
  failed(error: unknown): void;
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
  #delivered: number;
  /** An event that the server has, and that the socket should bring by then. */
  #owed: { seq: number; by: number } | undefined;
  readonly #openedAt: number;
  #heardAt: number;
  #checkedAt: number;
  #stopTicking = (): void => {};

  constructor(host: ConnectionHost, replica: Replica, snapshotCursor: number) {
    this.#host = host;
    this.#replica = replica;
    this.#snapshotCursor = snapshotCursor;
    this.#delivered = replica.store.cursor;
    // With no event held, there are no two histories to mix.
    this.#waiting = replica.store.log.count > 0 ? [] : undefined;
    this.#openedAt = this.#heardAt = this.#checkedAt = host.clock.now();
    this.#tick();
    void this.check();
    this.#lag = new Lag({ ...host, cursor: () => replica.store.cursor }, snapshotCursor);
  }

  get isConfirmed(): boolean {
    return this.#isConfirmed;
  }

  get isLive(): boolean {
    return this.#isConfirmed && !this.#lag.isPending && !this.isCatchingUp;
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
    try {
      const { next, isBlank } = await this.#replica.check();
      if (isBlank || (!this.#isConfirmed && this.#snapshotCursor === 0)) await this.#outlastRefusal(isBlank);
      if (this.#isClosed) return;
      if (!next) this.#lag.clear();
      this.#confirm(next);
    } catch (error) {
      // A stream that delivers is working, whatever /v1/events says.
      const isSlowHistory = error instanceof Silence && this.#isConfirmed && this.#heardAt > askedAt;
      const isWorking =
        isSlowHistory || (this.#delivered > deliveredBefore && !(error instanceof HistoryReplaced));
      if (!this.#isClosed && !isWorking) this.#host.failed(error);
    } finally {
      this.#isChecking = false;
      this.#checkedAt = clock.now();
    }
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
    this.#apply(waiting);
    if (next) {
      this.#replica.accept([next]);
      this.#owed ??= { seq: next.seq, by: this.#host.clock.now() + DELIVERY_MS };
    }
    this.#host.changed();
  }

  #apply(envelopes: readonly Envelope[]): void {
    if (envelopes.length === 0) return;
    const { cursor } = this.#replica.store;
    const isConsistent = this.#replica.accept(envelopes);
    for (const { seq } of envelopes) this.#delivered = Math.max(this.#delivered, seq);
    if (this.#replica.store.cursor > cursor) {
      this.#isConfirmed = true;
      this.#checkedAt = this.#heardAt;
    }
    if (this.#owed) this.#owed.by = this.#heardAt + DELIVERY_MS;
    if (!isConsistent) void this.check();
    this.#host.changed();
  }

  #tick(): void {
    const { clock } = this.#host;
    this.#stopTicking = clock.after(TICK_MS, () => {
      this.#tick();
      this.watch();
    });
  }

  watch(): void {
    const now = this.#host.clock.now();
    if (this.#owed && this.#delivered >= this.#owed.seq) this.#owed = undefined;
    // Slow history must not keep a first connection from being live.
    const isOnlySlow = !this.#waiting && !this.#host.wasFaulty && now - this.#openedAt >= BROKER_VERDICT_MS;
    if (!this.#isConfirmed && isOnlySlow) this.#confirm(undefined);
    this.#lag.tick();
    if (now - this.#heardAt > SILENCE_MS) this.#host.failed(new Silence(now - this.#heardAt));
    else if (this.#owed && now > this.#owed.by) this.#host.failed(streamStalled());
    else if (now - this.#checkedAt > (this.#lag.events > 0 ? BEHIND_MS : QUIET_MS)) {
      void this.check();
    }
  }
}
