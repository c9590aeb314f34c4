import type { Clock } from './ports.ts';

/**
 * Up to this many events behind is no lag: they may be in transit, or messages that the server never
 * serves.
 */
const FEW_EVENTS = 50;
/** A busy stream is always a little ahead. It has this long to deliver what the server had. */
const GRACE_MS = 1500;
const BURST_EVENTS = 2000;
const BURST_POLL_MS = 2000;
const POLL_MS = 10_000;
/** Slow history must not keep a connection from being live. */
const FIRST_ANSWER_MS = 2000;

export interface LagHost {
  clock: Clock;
  /** The stream's last `seq`, if the server tells. */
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
  #asked = { at: 0, cursor: 0 };
  #answeredAt = 0;
  #isAsking = false;

  constructor(host: LagHost, snapshotCursor: number) {
    this.#host = host;
    this.#target = this.#end = snapshotCursor;
    void this.#measure();
  }

  /** 0 while the socket keeps up. */
  get events(): number {
    const cursor = this.#host.cursor();
    return cursor < this.#target ? Math.max(this.#target, this.#end) - cursor : 0;
  }

  /** The server has no event past the cursor. */
  clear(): void {
    this.#target = this.#end = 0;
    this.isPending = false;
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
    const interval = this.events > 0 || received > BURST_EVENTS ? BURST_POLL_MS : POLL_MS;
    if (received > 0 && waited >= interval) void this.#measure();
  }

  #isFarFromEnd(): boolean {
    return this.#end - this.#host.cursor() > FEW_EVENTS;
  }

  #judge(): void {
    if (this.#isFarFromEnd()) this.#target = this.#end;
    this.isPending = false;
    this.#host.changed();
  }

  async #measure(): Promise<void> {
    const { clock, askEnd, cursor } = this.#host;
    const isFirst = this.isPending;
    this.#isAsking = true;
    this.#asked = { at: clock.now(), cursor: cursor() };
    // The connection's own checks report a server that fails.
    this.#end = (await askEnd().catch(() => undefined)) ?? this.#end;
    this.#isAsking = false;
    this.#answeredAt = clock.now();
    if (isFirst || this.events > 0) this.#judge();
  }
}
