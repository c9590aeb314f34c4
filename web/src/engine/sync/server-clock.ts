import type { Clock } from '../../lib/clock.ts';

/** A `Date` header is in whole seconds (RFC 9110 §6.6.1). */
const RESOLUTION_MS = 1000;

/** The server's clock. Each reply's `Date` header bounds its offset from ours, and further replies narrow that. */
export class ServerClock implements Clock {
  #least = -Infinity;
  #most = Infinity;

  /** How far the server's clock is ahead of ours; 0 while the two may agree. */
  get offset(): number {
    const mayAgree = this.#least <= RESOLUTION_MS && this.#most >= -RESOLUTION_MS;
    return mayAgree ? 0 : Math.round((this.#least + this.#most) / 2);
  }

  now(): number {
    return Date.now() + this.offset;
  }

  /** Takes the `Date` header that has just come, for a request made at `askedAt` by our clock. */
  observe(date: string | null, askedAt: number): void {
    const stamped = Date.parse(date ?? '');
    const least = stamped - Date.now();
    const most = stamped + RESOLUTION_MS - askedAt;
    if (!(least <= most)) return;
    const hasClockJumped = least > this.#most || most < this.#least;
    this.#least = hasClockJumped ? least : Math.max(least, this.#least);
    this.#most = hasClockJumped ? most : Math.min(most, this.#most);
  }
}
