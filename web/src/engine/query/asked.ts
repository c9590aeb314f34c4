import { boundedMemo } from '../../lib/memo.ts';
import { parseQuery } from './parse.ts';
import { printQuery } from './print.ts';
import type { Query } from './tree.ts';
import { termsOf } from './tree.ts';

/** A query as a question brings it, in the address's text, or as an answer makes it. */
export type Asked = string | Query;

const MOST_KNOWN = 200;
const [typed, made] = [boundedMemo<Query>(MOST_KNOWN), boundedMemo<Query>(MOST_KNOWN)];

/**
 * Equal queries give the same tree, so that what is cached for one serves the next. A typed term's place
 * in the text is part of it, since an error points there. Throws QueryError.
 */
export const treeOf = (q: Asked): Query =>
  typeof q === 'string'
    ? typed(q, () => parseQuery(q))
    : made(`${termsOf(q)[0]?.start} ${printQuery(q)}`, () => q);
