import type { Actor } from '../../../cellos/authority/actor.ts';
import type { Cause } from '../../../cellos/causes.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { type Hits, hasRow } from '../../log/hits.ts';
import { EventSearch } from '../../query/event-search.ts';
import { allOf, EVERYTHING, not, type Query, term } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Store } from '../../state/store.ts';
import { countRuns } from '../runs/tallies.ts';

const ORIGINALS = not(term('is', 'copy'));
const ofCause = (cause: Cause): { path: string; q: Query } => ({
  path: '/events',
  q: allOf(term('cause', cause), ORIGINALS),
});

/** What is counted, with the list and the query that each count's link opens. */
export const MEASURES = {
  events: { path: '/events', q: ORIGINALS },
  refused: ofCause('refused'),
  denied: ofCause('denied'),
  scope: ofCause('scope'),
  claims: ofCause('claims'),
  principal: ofCause('principal'),
  runs: { path: '/runs', q: EVERYTHING },
  failed: { path: '/runs', q: term('state', 'failed') },
};
export type Measure = keyof typeof MEASURES;
const MEASURE_NAMES = Object.keys(MEASURES) as Measure[];

export type Counts = Record<Measure, number>;

const NO_COUNTS = Object.fromEntries(MEASURE_NAMES.map((measure) => [measure, 0])) as Counts;
export const noCounts = (): Counts => ({ ...NO_COUNTS });

export function addCounts(sum: Counts, counts: Counts): void {
  for (const measure of MEASURE_NAMES) sum[measure] += counts[measure];
}

type ByActor = ReadonlyMap<Actor, Counts>;

/** Counts events with the same queries as the links in MEASURES, so that a count and its list cannot differ. */
export const eventCounterOf = cached((context, _: Store) => {
  const searches = MEASURE_NAMES.filter((measure) => MEASURES[measure].path === '/events').map(
    (measure) => [measure, new EventSearch(context, MEASURES[measure].q)] as const,
  );
  return weakMemo(({ segment, rows }: Hits): ByActor => {
    const counted = segment.actors.map((actor): [Actor, Counts] => [actor, noCounts()]);
    for (const [measure, search] of searches) {
      for (const row of search.hitsIn(segment).rows)
        if (rows.length === segment.length || hasRow(rows, row))
          (counted[segment.actorCodes[row] as number] as [Actor, Counts])[1][measure]++;
    }
    return new Map(counted.filter(([, { events }]) => events > 0));
  });
});

export const runCountsOf = weakMemo((runs: readonly Run[]): ByActor => {
  const byActor = new Map<Actor, Counts>();
  for (const [actor, own] of groupedBy(runs, (run) => run.actor))
    byActor.set(actor, { ...noCounts(), runs: own.length, failed: countRuns([own]).failed });
  return byActor;
});

export function summed(parts: readonly ByActor[]): ByActor {
  const sums = new Map<Actor, Counts>();
  for (const [actor, counts] of parts.flatMap((byActor) => [...byActor])) {
    const sum = sums.get(actor);
    if (sum) addCounts(sum, counts);
    else sums.set(actor, { ...counts });
  }
  return sums;
}
