import type { Run } from '../../../cellos/runs/run.ts';
import { keepRecent, weakMemo } from '../../../lib/memo.ts';
import type { Segment } from '../../log/segment.ts';
import { parseQuery, type Query, type Term, termsOf } from '../../query/parse.ts';
import { compileRecordQuery, type Test } from '../../query/record-query.ts';
import { runFields } from '../../query/run-fields.ts';
import type { Search } from '../../query/search.ts';
import { isRelativeTime } from '../../query/values.ts';
import type { Context } from '../../state/context.ts';
import { segmentsBetween } from '../../state/run-events.ts';
import type { RunChunk } from '../../state/run-index.ts';
import type { Store } from '../../state/store.ts';
import { searchIn } from '../event-search.ts';

const CLOCK_STEP_MS = 1000;
const KEPT_SEARCHES = 12;

export interface FoundRuns {
  /** Oldest first. A part is the same array for as long as nothing in it changes. */
  parts: (readonly Run[])[];
  /** Older runs are still being searched. */
  isPartial: boolean;
}

/** Picks the runs of a chunk that have an event among the search's matches. */
function withMatch(search: Search, segments: readonly Segment[], chunk: RunChunk, at = Infinity): Test<Run> {
  const firstSeqs = new Set<number | undefined>();
  for (const segment of segmentsBetween(segments, chunk.firstSeq, chunk.lastSeq)) {
    for (const row of search.hitsIn(segment).rows) {
      const mark = segment.marks[row];
      if (mark && mark.seq <= at) firstSeqs.add(mark.run?.first.seq);
    }
  }
  return ({ firstSeq }) => firstSeqs.has(firstSeq);
}

/** One query's matches among the runs. Chunks never change, so each is searched once. */
class RunSearch {
  readonly #q: string;
  readonly #cell: string | undefined;
  readonly #query: Query;
  readonly #terms: Term[];
  /** For each term that is about events, their search. */
  readonly #searches = new Map<Term, Search>();
  #known = new WeakMap<RunChunk, readonly Run[]>();
  /** What was found before `#known` was last forgotten. */
  readonly #earlier = new WeakMap<RunChunk, readonly Run[]>();
  #stamp = '';

  constructor(q: string, cell: string | undefined) {
    this.#q = q;
    this.#cell = cell;
    this.#query = parseQuery(q);
    this.#terms = termsOf(this.#query);
  }

  find(context: Context, isOutOfTime: () => boolean): FoundRuns {
    this.#forgetOutdated(context);
    // Compile the query even if there are no runs, so that a mistake in it is reported.
    this.#testFor(context, () => () => false);
    const segments = this.#searches.size > 0 ? context.store.log.segments() : [];
    const parts: (readonly Run[])[] = [];
    for (const chunk of context.store.runs(context).reverse()) {
      let runs = this.#known.get(chunk);
      if (!runs && segments.length > 0 && isOutOfTime()) return { parts: parts.reverse(), isPartial: true };
      if (!runs) {
        const test = this.#testFor(context, (search) => withMatch(search, segments, chunk, context.at));
        runs = this.#steady(
          chunk,
          chunk.runs.filter((run) => (this.#cell === undefined || run.id === this.#cell) && test(run)),
        );
        // The duration of a run that goes on changes with no event.
        const isTimeless = !this.#has('duration') || !chunk.runs.some(({ state }) => state === 'running');
        if (isTimeless) this.#known.set(chunk, runs);
      }
      if (runs.length > 0) parts.push(runs);
    }
    return { parts: parts.reverse(), isPartial: false };
  }

  /** The same array for the same runs, so that what was computed from it outlasts a tick of the clock. */
  #steady(chunk: RunChunk, found: readonly Run[]): readonly Run[] {
    const earlier = this.#earlier.get(chunk) ?? chunk.runs;
    const isSame = earlier.length === found.length && earlier.every((run, index) => run === found[index]);
    if (!isSame) this.#earlier.set(chunk, found);
    return isSame ? earlier : found;
  }

  #has(field: string | undefined): boolean {
    return this.#terms.some((term) => term.field === field);
  }

  #testFor(context: Context, testOf: (search: Search) => Test<Run>): Test<Run> {
    const fields = runFields(context.store.formations, context, context.frame, (term) => {
      // Padded, so that an error's offsets refer to the whole query.
      const alone = ' '.repeat(term.start) + this.#q.slice(term.start, term.end);
      const search = this.#searches.get(term) ?? searchIn(context, alone);
      this.#searches.set(term, search);
      return testOf(search);
    });
    return compileRecordQuery(this.#query, fields);
  }

  #forgetOutdated({ store, frame }: Context): void {
    const isOfClock = this.#terms.some((term) => term.field === 'time' && isRelativeTime(term));
    const stamp = String([
      isOfClock && Math.floor(frame.now / CLOCK_STEP_MS),
      (this.#has('formation') || this.#has(undefined)) && store.formations.membershipVersion,
      this.#terms.some(({ value }) => value.toLowerCase() === 'unrevoked') && store.unrevoked.version(),
    ]);
    if (stamp === this.#stamp) return;
    this.#stamp = stamp;
    this.#known = new WeakMap();
    this.#searches.clear();
  }
}

const searchesOf = weakMemo((_: Store) => new Map<string, RunSearch>());

/** The runs that match `q`, of the fleet or of one cell. Throws QueryError. */
export function findRuns(
  context: Context,
  q: string,
  cell?: string,
  isOutOfTime = context.budget(),
): FoundRuns {
  if (q.trim() === '' && cell === undefined)
    return { parts: context.store.runs(context).map(({ runs }) => runs), isPartial: false };
  const kept = searchesOf(context.store);
  const key = JSON.stringify([q, cell, context.frame.isUtc]);
  const search = kept.get(key) ?? new RunSearch(q, cell);
  keepRecent(kept, key, search, KEPT_SEARCHES);
  return search.find(context, isOutOfTime);
}

/** As `findRuns` for the whole fleet, but with no time limit, so the result is never partial. */
export function findAllRuns(context: Context, q: string): FoundRuns['parts'] {
  return findRuns(context, q, undefined, () => false).parts;
}

/** Much quicker than `flat`, which looks at every item. */
export function joined<Item>(parts: readonly (readonly Item[])[]): Item[] {
  return ([] as Item[]).concat(...parts);
}
