/** Who "the others" are, for the runs that a filter picks. */

import { parseQuery } from '../../query/parse.ts';
import { type Query, termsOf } from '../../query/tree.ts';
import { isRelativeTime } from '../../query/values.ts';

/** `near` keeps to the rest of the filter, `ever` to that at any time, and `all` to nothing. */
export type Reach = 'near' | 'ever' | 'all';

export interface Pool {
  reach: Reach;
  /** The terms that the others share with the set. */
  within: string;
  /** Finds the others, those with no result too. */
  q: string;
}

/** Terms that say how a run went, and not which kind of run it is. */
const OF_RESULT =
  /^(state|cause|exit|reason|duration|is|type|signature|data\.(\w*exitcode|outcome|reason\w*|durationms|spawnerror))$/;

interface Clause {
  text: string;
  kind: 'result' | 'stretch' | 'recent' | 'scope';
}

function written(q: string, query: Query): string {
  if (query.kind === 'term') return q.slice(query.start, query.end);
  if (query.kind === 'not') return `-${written(q, query.part)}`;
  const text = query.parts.map((part) => written(q, part)).join(query.kind === 'or' ? ' OR ' : ' ');
  return query.parts.length > 1 ? `(${text})` : text;
}

function conjunctsOf(query: Query): Query[] {
  const isConjunction = query.kind === 'and' || (query.kind === 'or' && query.parts.length === 1);
  return isConjunction ? query.parts.flatMap(conjunctsOf) : [query];
}

function kindOf(query: Query): Clause['kind'] {
  const terms = termsOf(query);
  if (terms.some(({ field }) => field === undefined || OF_RESULT.test(field))) return 'result';
  if (!terms.every(({ field }) => field === 'time' || field === 'seq' || field === 'runs')) return 'scope';
  return terms.every(isRelativeTime) ? 'recent' : 'stretch';
}

const clausesOf = (q: string): Clause[] =>
  conjunctsOf(parseQuery(q)).map((query) => ({ text: written(q, query), kind: kindOf(query) }));

const textOf = (clauses: readonly Clause[]): string => clauses.map(({ text }) => text).join(' ');

/** The filter without its terms about the result. Throws QueryError. */
export const scopeOf = (q: string): string => textOf(clausesOf(q).filter(({ kind }) => kind !== 'result'));

/**
 * The runs to compare with, the most alike first. The set is picked by the filter's terms about the
 * result, or else by its stretch of time, or else by its last term. Throws QueryError.
 */
export function poolsOf(q: string): Pool[] {
  const clauses = clausesOf(q);
  const of = (wanted: Clause['kind']): Clause[] => clauses.filter(({ kind }) => kind === wanted);
  const picking =
    [of('result'), of('stretch'), of('scope').slice(-1)].find(({ length }) => length > 0) ?? clauses;
  const shared = clauses.filter((clause) => !picking.includes(clause));
  const poolOf = (reach: Reach, kept: readonly Clause[], shut: readonly Clause[]): Pool => {
    const within = textOf(kept);
    // A run of unknown duration is not a quick one.
    const timed = termsOf(parseQuery(textOf(picking))).some(({ field }) => field === 'duration')
      ? 'duration:>=0'
      : '';
    const rest = shut.length > 1 ? `-(${textOf(shut)})` : `-${textOf(shut)}`;
    return { reach, within, q: [within, rest, timed].filter(Boolean).join(' ') };
  };
  const pools = [
    poolOf('near', shared, picking),
    poolOf(
      'ever',
      shared.filter(({ kind }) => kind === 'scope'),
      picking,
    ),
    // Runs elsewhere that went the same way would blur the comparison.
    poolOf('all', [], picking[0]?.kind === 'result' ? picking : clauses),
  ];
  return pools.filter(
    ({ reach, within }, index) => reach === 'all' || (within !== '' && within !== pools[index - 1]?.within),
  );
}
