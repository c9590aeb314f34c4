import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Hits } from '../log/hits.ts';
import type { Limits } from '../log/limits.ts';
import type { SeqRange } from '../log/ranges.ts';
import { seqAt, textAt } from '../log/segment.ts';
import type { EventSearch } from '../query/event-search.ts';
import { searchIn } from '../query/event-search.ts';
import { orProblem } from '../query/query-error.ts';
import type { TimeFrame } from '../state/context.ts';
import { Context, SIGNATURES } from '../state/context.ts';
import { Store } from '../state/store.ts';
import { type Batch, type HistoryReader, samplesOf } from '../sync/history-reader.ts';
import { Loader } from '../sync/loader.ts';
import { startOf } from './locate.ts';

/** The share of the window's events, and of its bytes, that the matches may take. */
const LARGEST_SHARE = 1 / 4;
/** Some matches depend on later events of their run, so up to this many searched pages are kept as context. */
const CONTEXT_PAGES = 10;

/** One query's matches among events that are not loaded. The events that do not match are not kept. */
export class HistorySearch {
  readonly #q: string;
  readonly frame: TimeFrame;
  readonly found: Store;
  /** The query can be asked of events. */
  readonly isValid: boolean;
  /** When the oldest page that was searched begins. */
  reachedTime: number | undefined;
  /** Whether the server's history can be searched for this query. */
  readonly loader: Loader;
  readonly #loaded: Store;
  readonly #everyMatch: EventSearch;
  #neighbours: { store: Store; pages: number } | undefined;
  #lastPage: PackedSegment | undefined;

  constructor(
    q: string,
    frame: TimeFrame,
    loaded: Store,
    limits: Limits,
    reader: HistoryReader,
    wait: () => Promise<void>,
  ) {
    this.loader = new Loader(reader, { take: this.#take, wait });
    this.#q = q;
    this.frame = frame;
    this.found = new Store(limits);
    this.#everyMatch = searchIn(Context.fixed(this.found, frame), '');
    this.#loaded = loaded;
    const context = Context.fixed(loaded, frame);
    const [read, named] = context.track(() => orProblem(() => ({ search: searchIn(context, q) })));
    // Pages are searched one by one, so their signatures are unchecked and their runs' results unknown.
    this.isValid = !read.problem && !read.search.readsResults && !named.has(SIGNATURES);
  }

  get isFull(): boolean {
    const { log, limits } = this.found;
    return log.count >= limits.events * LARGEST_SHARE || log.bytes >= limits.bytes * LARGEST_SHARE;
  }

  /** The matches up to a `seq`, oldest first. */
  hits(upTo: number): readonly Hits[] {
    return this.#everyMatch.hits(upTo).items;
  }

  /** Searches the rest of a range, or stops if there is none. */
  want(range: SeqRange | undefined): void {
    this.loader.want(this.isFull ? undefined : range);
    if (this.loader.missing.length === 0) this.#neighbours = this.#lastPage = undefined;
  }

  readonly #take = ({ range, packed }: Batch): boolean => {
    if (!packed) return true;
    if (packed.columns.firstSeq > (this.#lastPage?.columns.firstSeq ?? Infinity))
      this.#neighbours = this.#lastPage = undefined;
    this.found.insert(this.#matchesIn(packed));
    if (range.from < (this.loader.held.all[0]?.from ?? Infinity))
      this.reachedTime = startOf(samplesOf([packed]), Infinity) ?? this.reachedTime;
    return true;
  };

  /** Searches a page in a scratch store that also holds the pages that follow it. */
  #matchesIn(page: PackedSegment): Envelope[] {
    const { lastSeq } = page.columns;
    if (!this.#neighbours || this.#neighbours.pages >= CONTEXT_PAGES) {
      const store = new Store(this.found.limits);
      const formations = [...this.#loaded.formations.entries.values()];
      store.formations.list(
        formations.flatMap(({ listed, manifest }) => (listed ? { ...listed, manifest } : [])),
        0,
      );
      if (this.#lastPage) store.adopt(this.#lastPage);
      store.cursor = this.#lastPage?.columns.lastSeq ?? lastSeq;
      this.#neighbours = { store, pages: 0 };
    }
    this.#neighbours.pages++;
    const { store } = this.#neighbours;
    store.adopt(page);
    this.#lastPage = page;
    return Array.from(searchIn(Context.fixed(store, this.frame), this.#q).refs(lastSeq), (ref) => {
      const text = textAt(ref);
      return { seq: seqAt(ref), text, value: JSON.parse(text) };
    });
  }
}
