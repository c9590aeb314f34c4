import type { Actor } from '../../../cellos/authority/actor.ts';
import type { Cause } from '../../../cellos/causes.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import { hasRow } from '../../log/hits.ts';
import { EventSearch } from '../../query/event-search.ts';
import type { Query } from '../../query/tree.ts';
import { allOf, EVERYTHING, not, term } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Store } from '../../state/store.ts';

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
export const MEASURE_NAMES = Object.keys(MEASURES) as Measure[];

/** One number for each of MEASURE_NAMES. */
export type Counts = number[];
export const noCounts = (): Counts => MEASURE_NAMES.map(() => 0);

export function addCounts(sum: Counts, counts: Counts): void {
  for (let at = 0; at < sum.length; at++) sum[at] = (sum[at] as number) + (counts[at] as number);
}

type ByActor = ReadonlyMap<Actor, Counts>;

/** Counts events with the same queries as the links in MEASURES, so that a count and its list cannot differ. */
export const eventCounterOf = cached((context, _: Store) => {
  const searches = Object.values(MEASURES).map(({ path, q }) =>
    path === '/events' ? new EventSearch(context, q) : undefined,
  );
  return weakMemo(({ segment, rows }: Hits): ByActor => {
    const counts = segment.actors.map(noCounts);
    for (const [measure, search] of searches.entries()) {
      const own = search?.hitsIn(segment).rows ?? [];
      for (const row of own)
        if (rows.length === segment.length || hasRow(rows, row))
          ((counts[segment.actorCodes[row] as number] as Counts)[measure] as number)++;
    }
    return new Map(
      segment.actors.flatMap((actor, code) => (counts[code]?.[0] ? [[actor, counts[code]]] : [])),
    );
  });
});

const [RUNS, FAILED] = [MEASURE_NAMES.indexOf('runs'), MEASURE_NAMES.indexOf('failed')];

export const runCountsOf = weakMemo((runs: readonly Run[]): ByActor => {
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

export function summed(parts: readonly ByActor[]): ByActor {
  const sums = new Map<Actor, Counts>();
  for (const byActor of parts) {
    for (const [actor, counts] of byActor) {
      const sum = sums.get(actor);
      if (sum) addCounts(sum, counts);
      else sums.set(actor, [...counts]);
    }
  }
  return sums;
}
