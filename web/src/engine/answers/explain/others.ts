/** Which runs to compare with those that a filter picks. */

import { allOf, clausesOf, not, type Query, term, termsOf } from '../../query/tree.ts';
import { isRelativeTime } from '../../query/values.ts';

/**
 * How far the comparison reaches. With `near`, the other runs match the rest of the filter. With `ever`,
 * they need not match its terms about time. With `all`, they may be any runs.
 */
export type Reach = 'near' | 'ever' | 'all';

export interface Pool {
  reach: Reach;
  /** The terms that the other runs share with the picked ones. */
  within: Query;
  /** Finds the other runs, those with no result too. */
  q: Query;
}

/** Terms about a run's result, as opposed to which job or project it is of. */
const OF_RESULT =
  /^(state|cause|exit|reason|duration|is|type|signature|data\.(\w*exitcode|outcome|reason\w*|durationms|spawnerror))$/;

type ClauseKind = 'result' | 'stretch' | 'recent' | 'scope';

function kindOf(clause: Query): ClauseKind {
  const terms = termsOf(clause);
  if (terms.some(({ field }) => field === undefined || OF_RESULT.test(field))) return 'result';
  if (!terms.every(({ field }) => field === 'time' || field === 'seq' || field === 'runs')) return 'scope';
  return terms.every(isRelativeTime) ? 'recent' : 'stretch';
}

/** The filter without its terms about the result. */
export const scopeOf = (query: Query): Query =>
  allOf(...clausesOf(query).filter((clause) => kindOf(clause) !== 'result'));

/**
 * The candidate sets of other runs, the most alike first. Each negates the clauses that single out the set: those
 * about the result, or failing that a fixed time range, or failing that the last clause such as `job:build`.
 */
export function poolsOf(query: Query): Pool[] {
  const clauses = clausesOf(query);
  const of = (wanted: ClauseKind): Query[] => clauses.filter((clause) => kindOf(clause) === wanted);
  const picking =
    [of('result'), of('stretch'), of('scope').slice(-1)].find(({ length }) => length > 0) ?? clauses;
  const shared = clauses.filter((clause) => !picking.includes(clause));
  // A run with no duration also fails a term such as `duration:>2s`, but must not be compared as a quick run.
  const isTimed = picking.flatMap(termsOf).some(({ field }) => field === 'duration');
  const poolOf = (reach: Reach, kept: readonly Query[], excluded: readonly Query[]): Pool => ({
    reach,
    within: allOf(...kept),
    q: allOf(...kept, not(allOf(...excluded)), isTimed && term('duration', '>=0')),
  });
  const timeless = shared.filter((clause) => kindOf(clause) === 'scope');
  return [
    ...(shared.length > 0 ? [poolOf('near', shared, picking)] : []),
    ...(timeless.length > 0 && timeless.length < shared.length ? [poolOf('ever', timeless, picking)] : []),
    // If the filter asks for a result, every run with that result is left out, since it would blur the comparison.
    poolOf('all', [], of('result').length > 0 ? picking : clauses),
  ];
}
