import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Hits } from '../log/hits.ts';
import type { Limits } from '../log/limits.ts';
import { Ranges, type SeqRange, sizeOf } from '../log/ranges.ts';
import { seqAt, textAt } from '../log/segment.ts';
import type { Search } from '../query/event-search.ts';
import { searchIn } from '../query/event-search.ts';
import { orProblem } from '../query/query-error.ts';
import type { TimeFrame } from '../state/context.ts';
import { Context, SIGNATURES } from '../state/context.ts';
import { Store } from '../state/store.ts';
import { type HistoryReader, type Reading, samplesOf } from '../sync/history-reader.ts';
import { startOf } from './locate.ts';

/** The share of the window's events, and of its bytes, that the matches may take. */
const LARGEST_SHARE = 1 / 4;
/** Some matches depend on later events of their run, so this many pages stay at hand. */
const CONTEXT_PAGES = 10;

/** One query's matches among events that are not loaded. Everything else that it reads is let go. */
export class HistorySearch {
  readonly q: string;
  readonly frame: TimeFrame;
  readonly found: Store;
  /** The query can be asked of events. */
  readonly isValid: boolean;
  /** When the oldest page that was searched begins. */
  reachedTime: number | undefined;
  /** How many events have come and are not yet searched. */
  inHand = 0;
  readonly #loaded: Store;
  readonly #everyMatch: Search;
  readonly #searched = new Ranges();
  #recent: { store: Store; pages: number } | undefined;
  #lastPage: PackedSegment | undefined;

  constructor(q: string, frame: TimeFrame, loaded: Store, limits: Limits) {
    this.q = q;
    this.frame = frame;
    this.found = new Store(limits);
    this.#everyMatch = searchIn(Context.fixed(this.found, frame), '');
    this.#loaded = loaded;
    const context = Context.fixed(loaded, frame);
    const [{ problem }, named] = context.track(() => orProblem(() => ({ search: searchIn(context, q) })));
    // Pages are searched as they come, and their signatures are not checked.
    this.isValid = !problem && !named.has(SIGNATURES);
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
  hits(upTo: number): readonly Hits[] {
    return this.#everyMatch.hits(upTo).items;
  }

  /** Searches one range, newest first. */
  async search(range: SeqRange, reader: HistoryReader, reading: Reading, changed: () => void): Promise<void> {
    const onProgress = (seqs: number): void => {
      this.inHand += seqs;
    };
    try {
      for await (const batch of reader.newestFirst([range], { ...reading, onProgress })) {
        this.found.insert(this.#matchesIn(batch.packed));
        if (batch.range.from < (this.#searched.all[0]?.from ?? Infinity)) {
          this.reachedTime = startOf(samplesOf([batch.packed]), Infinity) ?? this.reachedTime;
        }
        this.#searched.add(batch.range);
        this.inHand -= sizeOf(batch.range);
        changed();
        if (this.isFull) return;
      }
      this.#searched.add(range);
    } finally {
      this.#recent = this.#lastPage = undefined;
      this.inHand = 0;
    }
  }

  #matchesIn(page: PackedSegment): Envelope[] {
    const { lastSeq } = page.columns;
    if (!this.#recent || this.#recent.pages >= CONTEXT_PAGES) {
      const store = new Store(this.found.limits);
      const formations = [...this.#loaded.formations.entries.values()];
      store.formations.list(
        formations.flatMap(({ listed, manifest }) => (listed ? { ...listed, manifest } : [])),
        0,
      );
      if (this.#lastPage) store.adopt(this.#lastPage);
      store.cursor = this.#lastPage?.columns.lastSeq ?? lastSeq;
      this.#recent = { store, pages: 0 };
    }
    this.#recent.pages++;
    const { store } = this.#recent;
    store.adopt(page);
    this.#lastPage = page;
    return Array.from(searchIn(Context.fixed(store, this.frame), this.q).refs(lastSeq), (ref) => {
      const text = textAt(ref);
      return { seq: seqAt(ref), text, value: JSON.parse(text) };
    });
  }
}
