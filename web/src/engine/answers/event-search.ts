import { weakMemo } from '../../lib/memo.ts';
import { type Scope, type Search, Searches } from '../query/search.ts';
import type { Context } from '../state/context.ts';
import type { Store } from '../state/store.ts';

const searchesOf = weakMemo((store: Store) => new Searches(store));

/** Throws QueryError; see `orProblem`. It is no method of a context, so that the first load can leave it out. */
export function searchIn({ store, frame }: Context, q: string, scope?: Scope): Search {
  return searchesOf(store).of(q, scope, frame);
}

/** As `searchIn`, and also the matches that were found on the server. Their segments are not in the store. */
export function searchAllIn(
  context: Context,
  q: string,
  scope?: Scope,
): Pick<Search, 'hits' | 'isLongAhead'> {
  const search = searchIn(context, q, scope);
  const { frame, olderHits } = context;
  if (!olderHits || scope) return search;
  return {
    isLongAhead: search.isLongAhead,
    hits(upTo, isOutOfTime) {
      const { all, isPartial } = search.hits(upTo, isOutOfTime);
      return { all: isPartial ? all : [...olderHits(upTo ?? Infinity, frame), ...all], isPartial };
    },
  };
}
