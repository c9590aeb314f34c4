import type { Actor } from '../../../cellos/authority/actor.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { QueryError } from '../../query/query-error.ts';
import type { Context } from '../../state/context.ts';
import { type FoundRuns, findRuns } from '../runs/search.ts';
import { addCounts, type Counts, MEASURE_NAMES, noCounts } from './totals.ts';

const RUNS = MEASURE_NAMES.indexOf('runs');
const FAILED = MEASURE_NAMES.indexOf('failed');

const countsIn = weakMemo((runs: readonly Run[]) => {
  const byActor = new Map<Actor, Counts>();
  for (const { actor, state } of runs) {
    if (!actor) continue;
    const counts = byActor.get(actor) ?? noCounts();
    byActor.set(actor, counts);
    (counts[RUNS] as number)++;
    if (state === 'failed') (counts[FAILED] as number)++;
  }
  return byActor;
});

/** Undefined if `q` has a term that only events have. */
export function runsMatching(context: Context, q: string): FoundRuns | undefined {
  try {
    return findRuns(context, q);
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** Each actor's counts of events, and of the runs that it started. */
export function withRuns(events: ReadonlyMap<Actor, Counts>, parts: FoundRuns['parts']): Map<Actor, Counts> {
  const sums = new Map<Actor, Counts>();
  for (const byActor of [events, ...parts.map(countsIn)]) {
    for (const [actor, counts] of byActor) {
      const sum = sums.get(actor) ?? noCounts();
      sums.set(actor, sum);
      addCounts(sum, counts);
    }
  }
  return sums;
}
