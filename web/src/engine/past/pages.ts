import type { Envelope } from '../envelope.ts';
import type { SeqRange } from '../state/ranges.ts';
import type { Store } from '../state/store.ts';
import type { Api } from '../sync/api.ts';
import { verifyPage } from '../sync/continuity.ts';
import { type Clock, Pause } from '../sync/ports.ts';

// Each page leaves a consumer on the broker for five minutes.
const IN_FLIGHT = 2;
const PAGE_INTERVAL_MS = 100;
/** Enough to find and fetch one moment without waiting. */
const BURST_PAGES = 40;
/** Extra events to ask for beyond a range: getting one proves that the range has no more. */
const LOOK_PAST = 5;
const OLDEST_SAMPLE = 64;

/** Reads any part of the server's history, at a pace that spares the broker. */
export class Pages {
  readonly size: number;
  readonly #api: Api;
  readonly #clock: Clock;
  readonly #held: Store;
  readonly #lanes: Promise<unknown>[] = Array(IN_FLIGHT).fill(Promise.resolve());
  #turn = 0;
  /** When the pages so far would have been made, at the steady rate. */
  #paidUntil = 0;

  constructor(api: Api, clock: Clock, held: Store) {
    this.size = held.limits.pageEvents;
    this.#api = api;
    this.#clock = clock;
    this.#held = held;
  }

  /** The first events that the server keeps. */
  async oldest(signal: AbortSignal): Promise<Envelope[]> {
    const events = await this.#page(0, OLDEST_SAMPLE, signal);
    return events.length > 0 ? events : this.#again(0, this.size, signal);
  }

  /** All that the server has of a range no longer than a page. */
  async read({ from, to }: SeqRange, signal: AbortSignal): Promise<Envelope[]> {
    const found: Envelope[] = [];
    // A page is short when the broker is slow, and when it covers messages that are not JSON.
    for (let since = from - 1; since < to; ) {
      const limit = Math.min(this.size, to - since + (since < from ? 0 : LOOK_PAST));
      let events = await this.#page(since, limit, signal);
      if (events.length === 0) events = await this.#again(since, limit, signal);
      found.push(...events.filter(({ seq }) => seq <= to));
      since = events.at(-1)?.seq ?? since + limit;
    }
    return found;
  }

  /** Reads the ranges in turn, the next while the caller works on the last. */
  async *each(ranges: Iterable<SeqRange>, signal: AbortSignal): AsyncGenerator<[SeqRange, Envelope[]]> {
    const ahead: Promise<[SeqRange, Envelope[]]>[] = [];
    for (const range of ranges) {
      const page = this.read(range, signal).then((events): [SeqRange, Envelope[]] => [range, events]);
      // The caller may leave before this page's turn.
      page.catch(() => {});
      ahead.push(page);
      if (ahead.length === IN_FLIGHT) yield await (ahead.shift() as typeof page);
      signal.throwIfAborted();
    }
    for (const page of ahead) yield await page;
  }

  /** Cuts a range into pages, newest first. */
  *downwards({ from, to }: SeqRange): Generator<SeqRange> {
    for (let top = to; top >= from; top -= this.size)
      yield { from: Math.max(from, top - this.size + 1), to: top };
  }

  *upwards({ from, to }: SeqRange): Generator<SeqRange> {
    for (let low = from; low <= to; low += this.size)
      yield { from: low, to: Math.min(to, low + this.size - 1) };
  }

  /** Throws unless the server's stream is still the one that the held events came from. */
  async verify(signal: AbortSignal): Promise<void> {
    await this.#paced(() => verifyPage(this.#api, this.#held, []), signal);
  }

  /** An empty page may also be a hiccup of the broker's, or a new stream. */
  async #again(since: number, limit: number, signal: AbortSignal): Promise<Envelope[]> {
    await this.verify(signal);
    return this.#page(since, limit, signal);
  }

  async #page(since: number, limit: number, signal: AbortSignal): Promise<Envelope[]> {
    return (await this.#paced(() => this.#api.events(since, limit), signal)).events;
  }

  #paced<Reply>(ask: () => Promise<Reply>, signal: AbortSignal): Promise<Reply> {
    const lane = this.#turn++ % IN_FLIGHT;
    const take = async (): Promise<Reply> => {
      signal.throwIfAborted();
      const now = this.#clock.now();
      // The upper bound is for a clock that is set back.
      const owed = Math.min(Math.max(0, this.#paidUntil - now), (BURST_PAGES + IN_FLIGHT) * PAGE_INTERVAL_MS);
      this.#paidUntil = now + owed + PAGE_INTERVAL_MS;
      const wait = owed - BURST_PAGES * PAGE_INTERVAL_MS;
      if (wait > 0) await new Pause(this.#clock).wait(wait);
      signal.throwIfAborted();
      const reply = await ask();
      signal.throwIfAborted();
      return reply;
    };
    const reply = Promise.resolve(this.#lanes[lane]).then(take);
    this.#lanes[lane] = reply.catch(() => {});
    return reply;
  }
}
