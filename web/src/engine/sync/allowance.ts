import { type Clock, Pause } from '../../lib/clock.ts';
import { MS } from './timings.ts';

/** With less than this share of its burst left, an allowance saves on addresses that are flicked past. */
const LOW_SHARE = 0.6;
const FLICK_MARGIN = 1.5;

export interface Wish {
  signal: AbortSignal;
  wishedAt: number;
}

/** A token bucket for requests. A wish that is abandoned while it waits takes no token, and the newest goes first. */
export class Allowance {
  readonly #clock: Clock;
  readonly #pace: { burst: number; intervalMs: number };
  readonly #waiting = new Set<Wish>();
  #tokens: number;
  #countedAt = 0;
  #visitedAt = 0;
  #resting: Promise<void> | undefined;

  constructor(clock: Clock, pace: { burst: number; intervalMs: number }) {
    this.#clock = clock;
    this.#pace = pace;
    this.#tokens = pace.burst;
  }

  async take({ signal, wishedAt }: Wish): Promise<void> {
    const wish = { signal, wishedAt };
    this.#waiting.add(wish);
    try {
      for (await this.#resting; ; ) {
        signal.throwIfAborted();
        const newer = [...this.#waiting].filter(
          (other) => other.wishedAt > wishedAt && !other.signal.aborted,
        );
        const lacking = newer.length + 1 - this.#refill();
        if (lacking <= 0) break;
        await new Pause(this.#clock).wait(Math.ceil(Math.min(1, lacking) * this.#pace.intervalMs));
      }
      this.#tokens--;
    } finally {
      this.#waiting.delete(wish);
    }
  }

  /**
   * The address has changed. If tokens are short, requests wait a little longer than the last address was looked at,
   * so that flicking costs nothing and the address where it stops still has tokens.
   */
  noteVisit(): void {
    const stay = Math.abs(this.#clock.now() - this.#visitedAt);
    const isSaving = stay < MS.flick && this.#refill() < LOW_SHARE * this.#pace.burst;
    this.#visitedAt = this.#clock.now();
    this.#resting = isSaving ? new Pause(this.#clock).wait(FLICK_MARGIN * stay) : undefined;
  }

  #refill(): number {
    const now = this.#clock.now();
    const earned = Math.max(0, now - this.#countedAt) / this.#pace.intervalMs;
    this.#countedAt = now;
    this.#tokens = Math.min(this.#pace.burst, this.#tokens + earned);
    return this.#tokens;
  }
}
