import type { Actor } from '../../../cellos/authority/actor.ts';
import { principalPath } from '../../../cellos/authority/principal.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import { compileEventQuery } from '../../query/event-query.ts';
import { parseQuery } from '../../query/parse.ts';
import { cached } from '../../state/cache.ts';
import type { Store } from '../../state/store.ts';

/** What is counted, with the list and the query that each count's link opens. */
export const MEASURES = {
  events: { path: '/events', q: '-is:copy' },
  refused: { path: '/events', q: 'cause:refused -is:copy' },
  denied: { path: '/events', q: 'cause:denied -is:copy' },
  scope: { path: '/events', q: 'cause:scope -is:copy' },
  claims: { path: '/events', q: 'cause:claims -is:copy' },
  principal: { path: '/events', q: 'cause:principal -is:copy' },
  runs: { path: '/runs', q: '' },
  failed: { path: '/runs', q: 'state:failed' },
} as const;
export type Measure = keyof typeof MEASURES;
export const MEASURE_NAMES = Object.keys(MEASURES) as Measure[];

/** One number for each of MEASURE_NAMES. */
export type Counts = number[];
export const noCounts = (): Counts => MEASURE_NAMES.map(() => 0);

export function addCounts(sum: Counts, counts: Counts): void {
  for (let at = 0; at < sum.length; at++) sum[at] = (sum[at] as number) + (counts[at] as number);
}

/** A key for each link of an actor's chain, root first. It is the same whatever the link's scope. */
export const linkKeysOf = weakMemo(({ principal, basis, links, malformed, ranFor = [] }: Actor): string[] =>
  links.map((_, at) =>
    principal
      ? principalPath({ root: principal.root, delegates: principal.delegates.slice(0, at) })
      : JSON.stringify([basis, malformed, links.slice(0, at + 1), ...ranFor.slice(0, at)]),
  ),
);

type ByActor = ReadonlyMap<Actor, Counts>;

/** Each count of events is made by its link's query, so the two cannot drift apart. */
export const eventCounterOf = cached((context, _: Store) => {
  const scans = Object.values(MEASURES).map(({ path, q }) =>
    path === '/events' ? compileEventQuery(parseQuery(q), context) : undefined,
  );
  return weakMemo(({ segment, rows }: Hits): ByActor => {
    const counts = segment.actors.map(noCounts);
    for (const [measure, scan] of scans.entries()) {
      const mask = scan?.(segment);
      for (const row of mask ? rows : [])
        ((counts[segment.actorCodes[row] as number] as Counts)[measure] as number) += mask?.[row] ?? 0;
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
