import { orProblem } from '../answers/scene.ts';
import type { Envelope } from '../envelope.ts';
import type { Limits } from '../limits.ts';
import { type Hits, type Search, Searches } from '../query/search.ts';
import type { TimeFrame } from '../query/values.ts';
import { asksOfSignatures } from '../signatures/gateway.ts';
import { Ranges, type SeqRange } from '../state/ranges.ts';
import { Store } from '../state/store.ts';
import { startOf } from './locate.ts';
import type { Pages } from './pages.ts';

/** The share of the window's events, and of its bytes, that the matches may take. */
const LARGEST_SHARE = 1 / 4;
/** Some matches depend on later events of their run, so this many pages stay at hand. */
const CONTEXT_PAGES = 10;

/** One query's matches among events that are not held. Everything else that it reads is let go. */
export class HistorySearch {
  readonly q: string;
  readonly frame: TimeFrame;
  readonly found: Store;
  /** The query can be asked of events. */
  readonly isValid: boolean;
  /** When the oldest page that was searched begins. */
  reachedTime: number | undefined;
  readonly #held: Store;
  readonly #everyMatch: Search;
  readonly #searched = new Ranges();
  #context: { store: Store; searches: Searches; pages: number } | undefined;
  #lastPage: readonly Envelope[] = [];

  constructor(q: string, frame: TimeFrame, held: Store, limits: Limits) {
    this.q = q;
    this.frame = frame;
    this.found = new Store(limits);
    this.#everyMatch = new Searches(this.found).of('', undefined, frame);
    this.#held = held;
    // Pages are searched as they come, and their signatures are not checked.
    this.isValid =
      !asksOfSignatures(q) && !orProblem(() => new Searches(held).of(q, undefined, frame)).problem;
  }

  get isFull(): boolean {
    const { log, limits } = this.found;
    return log.count >= limits.events * LARGEST_SHARE || log.bytes >= limits.bytes * LARGEST_SHARE;
  }

  /** The parts of a range that are still to be searched, newest first. */
  unsearchedIn(goal: SeqRange): SeqRange[] {
    const rest = new Ranges();
    if (goal.from <= goal.to) rest.add(goal);
    for (const range of this.#searched.all) rest.remove(range);
    return rest.all.reverse();
  }

  /** The matches up to a `seq`, oldest first. */
  hits(upTo: number): Hits[] {
    return this.#everyMatch.hits(upTo).all;
  }

  /** Searches one range, newest first. `isWanted` is asked after each page. */
  async search(
    range: SeqRange,
    pages: Pages,
    signal: AbortSignal,
    isWanted: (page: SeqRange, events: readonly Envelope[]) => Promise<boolean>,
  ): Promise<void> {
    try {
      for await (const [page, events] of pages.each(pages.downwards(range), signal)) {
        this.found.insert(this.#matchesIn(events, page));
        if (page.from < (this.#searched.all[0]?.from ?? Infinity)) {
          this.reachedTime = startOf(events, Infinity) ?? this.reachedTime;
        }
        this.#searched.add(page);
        if (!(await isWanted(page, events)) || this.isFull) break;
      }
    } finally {
      this.#context = undefined;
      this.#lastPage = [];
    }
  }

  #matchesIn(events: readonly Envelope[], page: SeqRange): Envelope[] {
    if (!this.#context || this.#context.pages >= CONTEXT_PAGES) {
      const store = new Store(this.found.limits);
      const formations = [...this.#held.formations.entries.values()];
      store.formations.list(
        formations.flatMap(({ listed, manifest }) => (listed ? { ...listed, manifest } : [])),
        0,
      );
      store.insert(this.#lastPage);
      store.cursor = this.#lastPage.at(-1)?.seq ?? page.to;
      this.#context = { store, searches: new Searches(store), pages: 0 };
    }
    this.#context.pages++;
    const { store, searches } = this.#context;
    store.insert(events);
    this.#lastPage = events;
    const matching = new Set<number | undefined>();
    for (const { segment, row } of searches.of(this.q, undefined, this.frame).refs(page.to)) {
      matching.add(segment.seqs[row]);
    }
    return events.filter(({ seq }) => matching.has(seq));
  }
}
