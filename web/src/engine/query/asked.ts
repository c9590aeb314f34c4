import { boundedMemo } from '../../lib/memo.ts';
import { parseQuery } from './parse.ts';
import { allOf, exactly, type Query, term } from './tree.ts';

/** A query as text from the address, or as a tree that an answer built. */
export type Asked = string | Query;

const MOST_KNOWN = 200;
const known = boundedMemo<Query>(MOST_KNOWN);

/**
 * Returns the same object for equal queries, so that it can be a cache key. The terms' positions in the text are
 * part of the key, since an error points there. Throws QueryError.
 */
export const treeOf = (q: Asked): Query =>
  known(JSON.stringify(q), () => (typeof q === 'string' ? treeOf(parseQuery(q)) : q));

/** One cell, formation or run, by its exact id. A run's id here is the `seq` of its first event. */
export interface Scope {
  cell?: string;
  formation?: string;
  run?: number;
}

/** Narrows a query to the scope's cell, formation or run, if it has one. Throws QueryError. */
export const scoped = (q: Asked, { cell, formation, run }: Scope = {}): Query =>
  allOf(
    cell !== undefined && exactly('cell', cell),
    formation !== undefined && exactly('formation', formation),
    run !== undefined && term('runs', run),
    treeOf(q),
  );
