/** A token bucket: `burst` uses at once, and then one every `intervalMs`. */
export class Allowance {
  readonly #burst: number;
  readonly #intervalMs: number;
  #left: number;
  #countedAt = 0;

  constructor(burst: number, intervalMs: number) {
    this.#burst = this.#left = burst;
    this.#intervalMs = intervalMs;
  }

  /** Takes one use, and gives how long to wait before making it. */
  take(now: number): number {
    const earned = Math.max(0, now - this.#countedAt) / this.#intervalMs;
    this.#left = Math.min(this.#burst, this.#left + earned) - 1;
    this.#countedAt = now;
    return Math.max(0, -this.#left) * this.#intervalMs;
  }
}

const LONGEST_BACKOFF_MS = 15_000;

/** The wait after so many failures in a row. It doubles each time. */
export function backoff(failures: number, firstMs: number): number {
  return Math.min(LONGEST_BACKOFF_MS, firstMs * 2 ** (failures - 1));
}
