import { sleep } from '../../lib/clock.ts';
import { MS } from './timings.ts';

/** With less than this share of the burst left, requests are debounced while the address changes quickly. */
const LOW_SHARE = 0.6;
const FLICK_MARGIN = 1.5;

export interface Wish {
  signal: AbortSignal;
  wishedAt: number;
}

/** A token bucket for requests. The newest waiter goes first, and one that is aborted takes no token. */
export class Allowance {
  readonly #pace: { burst: number; intervalMs: number };
  readonly #waiting = new Set<Wish>();
  #tokens: number;
  #countedAt = 0;
  #visitedAt = 0;
  #resting: Promise<void> | undefined;

  constructor(pace: { burst: number; intervalMs: number }) {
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
        await sleep(Math.ceil(Math.min(1, lacking) * this.#pace.intervalMs));
      }
      this.#tokens--;
    } finally {
      this.#waiting.delete(wish);
    }
  }

  /**
   * Call when the address changes. If it changed quickly and tokens are short, requests wait a little longer than the
   * last address was shown, so that skipping through addresses costs nothing and the final one still has tokens.
   */
  noteVisit(): void {
    const stay = Math.abs(Date.now() - this.#visitedAt);
    const isSaving = stay < MS.flick && this.#refill() < LOW_SHARE * this.#pace.burst;
    this.#visitedAt = Date.now();
    this.#resting = isSaving ? sleep(FLICK_MARGIN * stay) : undefined;
  }

  #refill(): number {
    const now = Date.now();
    const earned = Math.max(0, now - this.#countedAt) / this.#pace.intervalMs;
    this.#countedAt = now;
    this.#tokens = Math.min(this.#pace.burst, this.#tokens + earned);
    return this.#tokens;
  }
}
