import { boundedMemo } from '../../lib/memo.ts';
import { parseQuery } from './parse.ts';
import { printQuery } from './print.ts';
import type { Query } from './tree.ts';
import { termsOf } from './tree.ts';

/** A query as text from the address, or as a tree that an answer built. */
export type Asked = string | Query;

const MOST_KNOWN = 200;
const [typed, made] = [boundedMemo<Query>(MOST_KNOWN), boundedMemo<Query>(MOST_KNOWN)];

/**
 * Returns the same object for equal queries, so that it can be a cache key. A term's position in the text is
 * part of the key, since an error points there. Throws QueryError.
 */
export const treeOf = (q: Asked): Query =>
  typeof q === 'string'
    ? typed(q, () => parseQuery(q))
    : made(`${termsOf(q)[0]?.start} ${printQuery(q)}`, () => q);
