import { tookOf } from '../../../cellos/cell.ts';
import { SOURCE_LABELS } from '../../../cellos/runs/project.ts';
import { joined } from '../../../lib/lists.ts';
import { treeOf } from '../../query/asked.ts';
import { findAllRuns, findRuns } from '../../query/run-search.ts';
import { allOf, anyOf, type Query, type Term, term, termsOf, valued } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import { type ShownValue, shownValue } from '../events/shown-value.ts';
import { countRuns, endedIn, type RunCounts, resultsIn } from '../runs/tallies.ts';
import { FALSE_ALARMS, logChance, type Share } from './chance.ts';
import { type Contrast, contrastsOf, FEWEST_RUNS } from './contrast.ts';
import type { Factor } from './factors.ts';
import { ANSWER_FOR, ANSWER_PATHS, nameOf } from './fields.ts';
import { poolsOf, type Reach, scopeOf } from './others.ts';
import { readSide } from './side.ts';

export interface ShownFactor {
  name: string;
  /** Undefined for runs that lack the field. */
  value: ShownValue | undefined;
}

export interface Difference extends ShownFactor {
  set: Share;
  others: Share;
  companions: ShownFactor[];
  instead: (ShownFactor & Share) | undefined;
}

export interface Explanation {
  /** `q` is the filter as it was asked. `setQ` finds the set: the same runs, or the failed runs if `q` is empty. */
  q: string;
  setQ: Query;
  /** The filter without its terms about the result. */
  scope: Query;
  set: RunCounts;
  /** The runs that the set is compared with. Only those that failed or succeeded are used. */
  others: RunCounts;
  /** How many of the runs that were compared are inferred. */
  inferred: number;
  othersQ: Query;
  within: Query;
  reach: Reach;
  reaches: Reach[];
  /** There are so few runs that a cause may not stand out. */
  isTooFew: boolean;
  differences: Difference[];
  isPartial: boolean;
}

/** With fewer other runs than this, the next wider `Reach` is tried. */
const ENOUGH_OTHERS = 5;
/** About how many factors are tested, for Bonferroni's correction. */
const USUAL_FACTORS = 100;
const HAS_RESULT = anyOf(term('state', 'succeeded'), term('state', 'failed'));

/** Whether even a factor that all of the set have, and none of the others, would not be significant. */
const areTooFew = (set: number, others: number): boolean =>
  logChance({ had: set, of: set }, { had: 0, of: others }) > Math.log(FALSE_ALARMS / USUAL_FACTORS);

function shownFactor({ field, value }: Factor): ShownFactor {
  const name = nameOf(field);
  if (value === undefined) return { name, value };
  if (!field.startsWith(ANSWER_FOR)) return { name, value: shownValue(field, value) };
  return {
    name,
    value: shownValue('address', value, anyOf(...ANSWER_PATHS.map(([, path]) => valued(path, value)))),
  };
}

function differenceOf({ set, others, companions, instead, ...factor }: Contrast): Difference {
  return {
    ...shownFactor(factor),
    set,
    others,
    companions: companions.map(shownFactor),
    instead: instead && { ...shownFactor(instead), ...instead.others },
  };
}

const PLACEMENT_PATHS: Record<string, string> = {
  pool: 'poolid',
  queue: 'queuename',
  namespace: 'kubernetesnamespace',
};

/** The lower-case `Factor.field` names that a filter term may refer to: its field, or a label or placement path. */
function pathsAskedBy({ field = '', value }: Term): string[] {
  const labels = field === 'label' ? [value.toLowerCase().replace(/=.*/s, '')] : [field];
  const aliases = Object.entries(SOURCE_LABELS).flatMap(([name, own]) => (name === field ? own : []));
  const paths = [...labels, ...aliases].map((name) => `data.correlation.labels.${name}`);
  return [field, ...paths, `data.placement.${PLACEMENT_PATHS[field]}`];
}

/** The runs to compare with: the reach that was `asked`, or the narrowest with enough results, or the largest. */
function othersOf(context: Context, setQ: Query, asked: string | undefined) {
  const pools = poolsOf(setQ);
  const chosen = pools.filter(({ reach }) => reach === asked);
  const tried = [];
  for (const pool of chosen.length > 0 ? chosen : pools) {
    const found = findRuns(context, pool.q);
    const counts = countRuns(found.parts);
    tried.push({ ...pool, ...found, counts, reaches: pools.map(({ reach }) => reach) });
    if (found.isPartial || resultsIn(counts) >= ENOUGH_OTHERS) break;
  }
  return tried.reduce((best, next) =>
    next.isPartial || resultsIn(next.counts) > resultsIn(best.counts) ? next : best,
  );
}

/** What the runs that match `q` share and the others do not. With no filter, the set is the failed runs. */
export function explain(context: Context, { q, reach }: { q: string; reach?: string }): Explanation {
  const setQ = q.trim() === '' ? term('state', 'failed') : treeOf(q);
  const found = findRuns(context, setQ);
  const pool = othersOf(context, setQ, reach);
  const counts = countRuns(found.parts);
  const compared = pool.parts.map(endedIn);
  const isEmpty = counts.total < FEWEST_RUNS || resultsIn(pool.counts) === 0;
  const isOutOfTime = context.budget();
  const isFound = !found.isPartial && !pool.isPartial;
  const set = isFound && !isEmpty ? readSide(context, found.parts, isOutOfTime) : undefined;
  const others = set && readSide(context, compared, isOutOfTime);
  const filtered = new Set(termsOf(setQ).flatMap(pathsAskedBy));
  return {
    q,
    setQ,
    scope: scopeOf(treeOf(q)),
    set: counts,
    others: pool.counts,
    inferred: counts.inferred + countRuns(compared).inferred,
    othersQ: allOf(pool.q, HAS_RESULT),
    within: pool.within,
    reach: pool.reach,
    reaches: pool.reaches,
    isTooFew: isEmpty || areTooFew(counts.total, resultsIn(pool.counts)),
    differences: set && others ? contrastsOf(set, others, filtered).map(differenceOf) : [],
    isPartial: !isFound || (!isEmpty && !others),
  };
}

/** The filter for the slowest tenth of the runs that match `q` and have ended. Null if none has a duration. */
export function slowestTenth(context: Context, { q }: { q: string }): Query | null {
  const runs = joined(findAllRuns(context, q));
  const durations = Float64Array.from(runs.flatMap((run) => tookOf(run, undefined) ?? [])).sort();
  const least = durations[durations.length - Math.ceil(durations.length / 10)];
  if (least === undefined) return null;
  // If the threshold is also the median, `>=` would match at least half of the runs.
  const isCommon = least === durations[durations.length >> 1] && least !== durations.at(-1);
  return allOf(treeOf(q), term('duration', `${isCommon ? '>' : '>='}${least}ms`));
}
