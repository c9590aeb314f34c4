import type { Run } from '../../cellos/runs/run.ts';
import { cached, readInTime } from '../state/cache.ts';
import type { Context } from '../state/context.ts';
import { segmentsOf } from '../state/run-events.ts';
import type { RunChunk } from '../state/run-index.ts';
import { type Asked, treeOf } from './asked.ts';
import { type EventSearch, searchIn } from './event-search.ts';
import { compileRecordQuery, type Test } from './record-query.ts';
import { RUN_QUERY } from './run-fields.ts';
import { runTestOf } from './run-terms.ts';
import { isEverything, type Query } from './tree.ts';

const KEPT_SEARCHES = 12;

export interface FoundRuns {
  /** Oldest first. A part is the same array for as long as nothing in it changes. */
  parts: (readonly Run[])[];
  /** Older runs are still being searched. */
  isPartial: boolean;
}

/** Picks the runs of a chunk that have an event among the search's matches. */
function withMatch({ store, at = Infinity }: Context, search: EventSearch, chunk: RunChunk): Test<Run> {
  const firstSeqs = new Set<number | undefined>();
  for (const segment of segmentsOf(store, chunk)) {
    for (const row of search.hitsIn(segment).rows) {
      const mark = segment.marks[row];
      if (mark && mark.seq <= at) firstSeqs.add(mark.run?.first.seq);
    }
  }
  return ({ firstSeq }) => firstSeqs.has(firstSeq);
}

function compile(context: Context, query: Query, testOf: (search: EventSearch) => Test<Run>): Test<Run> {
  return compileRecordQuery(
    query,
    RUN_QUERY,
    context,
    (term) => runTestOf(context, term) ?? testOf(searchIn(context, term)),
  );
}

/** Returns `runs`, or an earlier array with the same runs, so that caches keyed by it survive a tick of the clock. */
const steady = cached(
  (_, chunk: RunChunk, runs: readonly Run[]) => (runs.length === chunk.length ? chunk : runs),
  KEPT_SEARCHES,
);

const matchesIn = cached((context, chunk: RunChunk, q: Query) => {
  const test = compile(context, q, (search) => withMatch(context, search, chunk));
  return steady(context, chunk, chunk.filter(test));
}, KEPT_SEARCHES);

/** The runs that match a query. Throws QueryError. */
export function findRuns(context: Context, asked: Asked, isOutOfTime = context.budget()): FoundRuns {
  const chunks = context.runs();
  const q = treeOf(asked);
  if (isEverything(q)) return { parts: chunks, isPartial: false };
  let readsEvents = false;
  // Compile once up front, so that a mistake in the query is reported even if there are no runs.
  compile(context, q, () => {
    readsEvents = true;
    return () => false;
  });
  const { items, isPartial } = readInTime(
    chunks,
    (chunk) => matchesIn(context, chunk, q),
    (chunk) => !readsEvents || matchesIn.has(context, chunk, q),
    isOutOfTime,
  );
  return { parts: items.filter(({ length }) => length > 0), isPartial };
}

/** As `findRuns`, but with no time limit, so the result is never partial. */
export function findAllRuns(context: Context, q: Asked): FoundRuns['parts'] {
  return findRuns(context, q, () => false).parts;
}
