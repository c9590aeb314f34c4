import type { Actor } from '../../../cellos/authority/actor.ts';
import { principalPath } from '../../../cellos/authority/principal.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import type { Scan } from '../../log/scans.ts';
import { compileEventQuery } from '../../query/event-query.ts';
import { parseQuery } from '../../query/parse.ts';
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

export function addCounts(sum: Counts, counts: ArrayLike<number>, sign = 1, offset = 0): void {
  for (let at = 0; at < sum.length; at++)
    sum[at] = (sum[at] as number) + sign * (counts[offset + at] as number);
}

/** One segment's counts, actor after actor. It does not keep the segment alive. */
interface ActorCounts {
  actors: readonly Actor[];
  counts: Uint16Array;
}

function actorCountsOf({ segment, rows }: Hits, scans: readonly (Scan | undefined)[]): ActorCounts {
  const { actors, actorCodes } = segment;
  const counts = new Uint16Array(actors.length * scans.length);
  for (const [measure, scan] of scans.entries()) {
    if (!scan) continue;
    const mask = scan(segment);
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as number;
      if (mask[row] === 0) continue;
      const at = (actorCodes[row] as number) * scans.length + measure;
      counts[at] = (counts[at] as number) + 1;
    }
  }
  return { actors, counts };
}

/** A key for each link of an actor's chain, root first. It is the same whatever the link's scope. */
export const linkKeysOf = weakMemo(({ principal, basis, links, malformed, ranFor = [] }: Actor): string[] =>
  links.map((_, at) =>
    principal
      ? principalPath({ root: principal.root, delegates: principal.delegates.slice(0, at) })
      : JSON.stringify([basis, malformed, links.slice(0, at + 1), ...ranFor.slice(0, at)]),
  ),
);

/** Each actor's counts of events over a changing set of matches. Only the segments that came or left are counted. */
export class Totals {
  readonly byActor = new Map<Actor, Counts>();
  /** Changes whenever a count may have. */
  version = 0;
  readonly #scans: readonly (Scan | undefined)[];
  readonly #known = new WeakMap<Hits, ActorCounts>();
  #counted = new Set<ActorCounts>();

  constructor(store: Store) {
    const compiler = { store, frame: { now: 0, isUtc: true }, depends: new Set<never>() };
    // Each count is made by its link's query, so the two cannot drift apart.
    this.#scans = Object.values(MEASURES).map(({ path, q }) =>
      path === '/events' ? compileEventQuery(parseQuery(q), compiler) : undefined,
    );
  }

  /** False if time ran out before the older matches were counted. */
  update(all: readonly Hits[], isOutOfTime: () => boolean): boolean {
    const wanted = new Set<ActorCounts>();
    let isLate = false;
    for (const hits of all.toReversed()) {
      let tally = this.#known.get(hits);
      if (!tally && isLate) continue;
      if (!tally) {
        tally = actorCountsOf(hits, this.#scans);
        this.#known.set(hits, tally);
        isLate = isOutOfTime();
      }
      wanted.add(tally);
      if (this.#counted.has(tally)) this.#counted.delete(tally);
      else this.#add(tally, 1);
    }
    for (const gone of this.#counted) this.#add(gone, -1);
    this.#counted = wanted;
    return wanted.size === all.length;
  }

  #add({ actors, counts }: ActorCounts, sign: number): void {
    this.version++;
    for (const [code, actor] of actors.entries()) {
      const sum = this.byActor.get(actor) ?? noCounts();
      addCounts(sum, counts, sign, code * sum.length);
      if (sum[0] === 0) this.byActor.delete(actor);
      else this.byActor.set(actor, sum);
    }
  }
}
