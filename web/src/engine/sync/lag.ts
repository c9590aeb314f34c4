import type { Clock } from '../../lib/clock.ts';

/**
 * Up to this many events behind is no lag: they may be in transit, or messages that the server never
 * serves.
 */
const FEW_EVENTS = 50;
/** A busy stream is always a little ahead. It has this long to deliver what the server had. */
const GRACE_MS = 1500;
const BURST_EVENTS = 2000;
/** Each poll costs the broker a consumer, so those of a long burst come ever less often. */
const BURST_POLLS_MS = [2000, 2000, 4000, 4000, 8000];
const POLL_MS = 16_000;
const LEAST_BETWEEN_MS = 1000;
/** Slow history must not keep a connection from being live. */
const FIRST_ANSWER_MS = 2000;

export interface LagHost {
  clock: Clock;
  /** The stream's last `seq`, if the server tells. Never rejects. */
  askEnd(): Promise<number | undefined>;
  cursor(): number;
  changed(): void;
}

/** How far a socket is behind the stream's end. The snapshot's cursor does not tell: it can freeze. */
export class Lag {
  /** The lag has not been measured yet. */
  isPending = true;
  readonly #host: LagHost;
  /** The page is not live before this `seq`. */
  #target: number;
  #end: number;
  #asked: { at: number; cursor: number };
  #answeredAt = 0;
  #isAsking = false;
  #burstPolls = 0;

  constructor(host: LagHost, snapshotCursor: number) {
    this.#host = host;
    this.#target = this.#end = snapshotCursor;
    this.#asked = { at: host.clock.now(), cursor: host.cursor() };
  }

  /** 0 while the socket keeps up. */
  get events(): number {
    const cursor = this.#host.cursor();
    return cursor < this.#target ? Math.max(this.#target, this.#end) - cursor : 0;
  }

  /** The stream has been seen to end here. */
  endsAt(end: number): void {
    const isUrgent = this.isPending || this.events > 0;
    this.#end = end;
    this.#target = Math.min(this.#target, end);
    this.#answeredAt = this.#host.clock.now();
    if (isUrgent) this.#judge();
  }

  async measure(): Promise<void> {
    if (this.#isAsking) return;
    const { clock, askEnd, cursor } = this.#host;
    this.#isAsking = true;
    this.#asked = { at: clock.now(), cursor: cursor() };
    const end = await askEnd();
    this.#isAsking = false;
    this.endsAt(end ?? this.#end);
  }

  tick(): void {
    const now = this.#host.clock.now();
    const waited = now - this.#asked.at;
    const received = this.#host.cursor() - this.#asked.cursor;
    if (this.isPending && waited >= FIRST_ANSWER_MS && received <= FEW_EVENTS) this.#judge();
    if (this.#isAsking) return;
    const isInGrace = this.#target < this.#end && this.#isFarFromEnd();
    if (isInGrace && now - this.#answeredAt < GRACE_MS) return;
    if (isInGrace) this.#judge();
    const isBurst = received > BURST_EVENTS || (received > 0 && this.events > 0);
    const interval = (isBurst && (BURST_POLLS_MS[this.#burstPolls] ?? BURST_POLLS_MS.at(-1))) || POLL_MS;
    // Polls fall on round times, so that all tabs ask together and the proxy asks once.
    const isDue = Math.floor(now / interval) !== Math.floor(this.#asked.at / interval);
    if (!isDue || Math.abs(waited) < LEAST_BETWEEN_MS) return;
    this.#burstPolls = isBurst ? this.#burstPolls + 1 : 0;
    void this.measure();
  }

  #isFarFromEnd(): boolean {
    return this.#end - this.#host.cursor() > FEW_EVENTS;
  }

  #judge(): void {
    if (this.#isFarFromEnd()) this.#target = this.#end;
    this.isPending = false;
    this.#host.changed();
  }
}
