import { sleep } from '../../lib/clock.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import { countHits, type Hits } from '../log/hits.ts';
import { overlapOf, type SeqRange, sizeOf, totalOf } from '../log/ranges.ts';
import { seqAt, textAt } from '../log/segment.ts';
import { type EventSearch, searchIn } from '../query/event-search.ts';
import { orProblem } from '../query/query-error.ts';
import { Context, SIGNATURES, type TimeFrame } from '../state/context.ts';
import { Store } from '../state/store.ts';
import { type Batch, samplesOf } from '../sync/history-reader.ts';
import { Loader } from '../sync/loader.ts';
import { MS } from '../sync/timings.ts';
import type { Archive } from './archive.ts';
import { boundsOf } from './bounds.ts';
import type { AddressFilter } from './filter.ts';
import { startOf } from './locate.ts';
import type { SearchStatus } from './status.ts';

/** The search stops once its matches fill this fraction of the limit on loaded events, by count or by bytes. */
const LARGEST_SHARE = 1 / 4;
/** Some matches depend on later events of their run, so up to this many searched pages are kept as context. */
const CONTEXT_PAGES = 10;
/** A time range of up to this many pages is searched without asking the user. */
const UNASKED_PAGES = 200;

/** One filter's matches among events that are not loaded. The events that do not match are not kept. */
export class HistorySearch {
  readonly filter: AddressFilter;
  readonly found: Store;
  readonly #archive: Archive;
  readonly #loader: Loader;
  readonly isPossible: boolean;
  readonly #everyMatch: EventSearch;
  #reachedTime: number | undefined;
  /** The pages that were searched last, newest first, and a store of them. */
  #scratch: { pages: PackedSegment[]; store: Store } | undefined;

  constructor(filter: AddressFilter, archive: Archive) {
    const { q, frame } = filter;
    const wait = (): Promise<void> => sleep(filter.choice ? 0 : MS.typing);
    this.filter = filter;
    this.found = new Store(archive.limits);
    this.#archive = archive;
    this.#loader = new Loader(archive.replica.reader, { take: this.#take, wait });
    this.#everyMatch = searchIn(Context.fixed(this.found, frame), '');
    const context = Context.fixed(archive.loaded, frame);
    const [read, named] = context.track(() => orProblem(() => ({ search: searchIn(context, q) })));
    // A filter on signatures or on runs' results cannot be used: pages are searched one by one, with neither known.
    this.isPossible = !read.problem && !read.search.readsResults && !named.has(SIGNATURES);
  }

  /** The matches up to a `seq`, without those that a relative range such as `time:>-3d` has since moved past. */
  hits(upTo: number, frame: TimeFrame): readonly Hits[] {
    const { q, bounds } = this.filter;
    const all = this.#everyMatch.hits(upTo).items;
    const from = (bounds?.isRelative && boundsOf(q, frame)?.times.from) || -Infinity;
    if (from === -Infinity) return all;
    return all.map((hits) => {
      const { segment, rows } = hits;
      const isInRange = (row: number): boolean => (segment.times[row] as number) >= from;
      return rows.every(isInRange) ? hits : { segment, rows: rows.filter(isInRange) };
    });
  }

  /** Searches up to `seq` `upTo`, as long as `#isWanted` holds and there is room for matches. 0 stops the search. */
  searchUpTo(upTo: number): void {
    const goal = this.#goal(upTo);
    this.#loader.want(this.#isWanted(goal) && !this.#isFull ? goal : undefined);
    if (this.#loader.missing.length === 0) this.#scratch = undefined;
  }

  /** The search's progress. With nothing to search it is undefined, or `done` if an old range holds the time range. */
  status(upTo: number, isOfOldRange: boolean): SearchStatus | undefined {
    const { q, hasTimeRange } = this.filter;
    const { held, inHand, fault } = this.#loader;
    const goal = this.#goal(upTo);
    const total = sizeOf(goal);
    if (total === 0 && !(hasTimeRange && isOfOldRange)) return undefined;
    const searched = total - totalOf(held.lackingIn(goal));
    const unfinished = this.#isWanted(goal) ? 'running' : 'offered';
    return {
      q,
      state: searched === total ? 'done' : this.#isFull ? 'full' : unfinished,
      total,
      searched,
      fetched: Math.min(total, searched + inHand),
      found: countHits(this.#everyMatch.hits(upTo).items),
      reachedTime: this.#reachedTime,
      isNarrowed: hasTimeRange,
      fault,
    };
  }

  get #isFull(): boolean {
    const { log, limits } = this.found;
    return log.count >= limits.events * LARGEST_SHARE || log.bytes >= limits.bytes * LARGEST_SHARE;
  }

  #goal(upTo: number): SeqRange {
    const { bounds, range } = this.filter;
    if (!bounds || !range || !this.isPossible) return { from: 1, to: 0 };
    const seqs = { from: Math.ceil(bounds.seqs.from), to: Math.floor(bounds.seqs.to) };
    return overlapOf(overlapOf(range, seqs), { from: this.#archive.kept.from, to: upTo });
  }

  #isWanted(goal: SeqRange): boolean {
    const { choice, hasTimeRange } = this.filter;
    if (choice) return choice === 'search';
    return hasTimeRange && sizeOf(goal) <= UNASKED_PAGES * this.#archive.limits.pageEvents;
  }

  readonly #take = ({ range, packed }: Batch): boolean => {
    if (!packed) return true;
    const search = searchIn(Context.fixed(this.#storeWith(packed), this.filter.frame), this.filter.q);
    const matches = Array.from(search.refs(packed.columns.lastSeq), (ref) => {
      const text = textAt(ref);
      return { seq: seqAt(ref), text, value: JSON.parse(text) };
    });
    this.found.insert(matches);
    if (range.from < (this.#loader.held.all[0]?.from ?? Infinity))
      this.#reachedTime = startOf(samplesOf([packed]), Infinity) ?? this.#reachedTime;
    return true;
  };

  /** Adds the page to a scratch store. The search goes backwards, so that store has the later pages as context. */
  #storeWith(page: PackedSegment): Store {
    const { pages = [] } = this.#scratch ?? {};
    const later = pages.slice(-1).filter(({ columns }) => columns.firstSeq > page.columns.firstSeq);
    if (!this.#scratch || later.length === 0 || pages.length >= CONTEXT_PAGES) {
      const store = new Store(this.found.limits);
      const formations = [...this.#archive.loaded.formations.entries.values()];
      store.formations.list(
        formations.flatMap(({ listed, manifest }) => (listed ? { ...listed, manifest } : [])),
        0,
      );
      for (const packed of later) store.adopt(packed);
      store.cursor = (later[0] ?? page).columns.lastSeq;
      this.#scratch = { pages: [], store };
    }
    this.#scratch.pages.push(page);
    this.#scratch.store.adopt(page);
    return this.#scratch.store;
  }
}
