import { type Actor, kindOfRoot, type RanFor, type RootKind } from '../../../cellos/authority/actor.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clip } from '../../../lib/words.ts';
import { countHits } from '../../log/hits.ts';
import { treeOf } from '../../query/asked.ts';
import { searchIn } from '../../query/event-search.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Query } from '../../query/tree.ts';
import { allOf, exactly, valued } from '../../query/tree.ts';
import { cached, readInTime } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import {
  type Counts,
  eventCounterOf,
  MEASURE_NAMES,
  MEASURES,
  type Measure,
  runCountsOf,
  summed,
} from './totals.ts';
import { type ChainLink, forestOf, nameOf, type Placed, placeLinks } from './tree.ts';

export const MOST_ROWS = 150;
const MOST_SCOPES = 4;
const LONGEST_TEXT = 2000;
const FINDINGS = ['scope', 'claims', 'principal'] as const;
const TROUBLES: readonly Measure[] = ['refused', ...FINDINGS];

export type Section = 'principals' | 'claimed' | 'malformed' | 'sources';

export interface AuthorityRow {
  key: string;
  name: string;
  kind: RootKind | RanFor | 'delegate' | undefined;
  /** For a federated root, its trust root. */
  trust: string | undefined;
  malformed: string | undefined;
  rails: boolean[];
  hasDelegates: boolean;
  /** Only findings in the link's own events: an authoriser is not marked for what its delegate did. */
  findings: (typeof FINDINGS)[number][];
  scopes: string[];
  isScopeAssumed?: true;
  moreScopes: number;
  widened: string[];
  /** The link's own events and its delegates'. */
  counts: Record<Measure, number>;
  /** The query for its events. Undefined if the names are too long for an address. */
  q: Query | undefined;
}

export interface Authority {
  sections: Record<Section, { rows: AuthorityRow[]; omitted: number }>;
  /** For each count, its list and what to add to a row's query. */
  terms: typeof MEASURES;
  /** False if the filter does not apply to runs, which are then not counted. */
  countsRuns: boolean;
  events: number;
  isPartial: boolean;
}

function sectionOf({ basis, principal }: Actor): Section {
  if (basis === 'principal') return principal ? 'principals' : 'malformed';
  return basis === 'claims' ? 'claimed' : 'sources';
}

const lowerLinksOf = weakMemo(({ links }: Actor) => links.map((link) => link.toLowerCase()));

/** How many events `who:` would match for each link. It goes by names only, so it may match other chains too. */
function foundByName(
  links: readonly ChainLink[],
  byActor: ReadonlyMap<Actor, Counts>,
): Map<ChainLink, number> {
  const named = new Map<string, ChainLink[]>();
  for (const link of links) {
    const name = nameOf(link).toLowerCase();
    named.set(name, [...(named.get(name) ?? []), link]);
  }
  const found = new Map<ChainLink, number>();
  for (const [actor, [events = 0]] of byActor) {
    const names = lowerLinksOf(actor);
    for (const link of new Set(names.flatMap((name) => named.get(name) ?? []))) {
      const isFound = lowerLinksOf(link.actor).every((name, at) => at > link.depth || names.includes(name));
      if (isFound) found.set(link, (found.get(link) ?? 0) + events);
    }
  }
  return found;
}

function rowOf({ link, rails, hasDelegates }: Placed, q: Query, found: number): AuthorityRow {
  const { actor, depth, counts } = link;
  const root = depth === 0 ? actor.principal?.root : undefined;
  const names = actor.links.slice(0, depth + 1);
  const hasNamesake = found > (counts[0] ?? 0);
  const scopes = [...(link.scopes ?? [])].sort();
  return {
    key: link.key,
    name: clip(nameOf(link), LONGEST_TEXT),
    kind: depth > 0 ? (actor.ranFor?.[depth - 1] ?? 'delegate') : root && kindOfRoot(root),
    trust: root?.kind === 'federated' ? clip(`${root.trustKind} ${root.trustId}`, LONGEST_TEXT) : undefined,
    malformed: actor.principal ? undefined : actor.malformed,
    rails,
    hasDelegates,
    findings: FINDINGS.filter((name) => link.own?.[MEASURE_NAMES.indexOf(name)]),
    scopes: scopes.slice(0, MOST_SCOPES).map((scope) => clip(scope, 200)),
    isScopeAssumed: link.isScopeAssumed,
    moreScopes: Math.max(0, scopes.length - MOST_SCOPES),
    widened: [...(link.widened ?? [])].slice(0, 20).map((capability) => clip(capability, 200)),
    counts: Object.fromEntries(MEASURE_NAMES.map((name, at) => [name, counts[at]])) as AuthorityRow['counts'],
    q: names.every(({ length }) => length <= LONGEST_TEXT)
      ? allOf(q, ...names.map((name) => valued('who', name)), hasNamesake && exactly('chain', link.key))
      : undefined,
  };
}

const TROUBLE_SLOTS = TROUBLES.map((name) => MEASURE_NAMES.indexOf(name));
const isTroubled = ({ counts }: ChainLink): boolean => TROUBLE_SLOTS.some((at) => counts[at] !== 0);

const sectionsOf = cached(
  (_, __: Store, parts: readonly ReadonlyMap<Actor, Counts>[], q: Query): Authority['sections'] => {
    const byActor = summed(parts);
    const roots = forestOf(byActor);
    const section = (name: Section): Authority['sections'][Section] => {
      const own = roots.filter(({ actor }) => sectionOf(actor) === name);
      const { placed, omitted } = placeLinks(own, isTroubled, MOST_ROWS);
      const found =
        placed.length > 0
          ? foundByName(
              placed.map(({ link }) => link),
              byActor,
            )
          : undefined;
      return { rows: placed.map((one) => rowOf(one, q, found?.get(one.link) ?? 0)), omitted };
    };
    return {
      principals: section('principals'),
      claimed: section('claimed'),
      malformed: section('malformed'),
      sources: section('sources'),
    };
  },
);

export function authority(context: Context, { q }: { q: string }): OrProblem<Authority> {
  return orProblem(() => {
    const { store } = context;
    const found = searchIn(context, q).hits(context.at, context.budget());
    const countsOf = eventCounterOf(context, store);
    const ofEvents = readInTime(found.items, countsOf, countsOf.has, context.budget());
    // A term such as `is:copy` is valid for events and an error for runs.
    const answer = orProblem(() => findRuns(context, q));
    const runs = answer.problem ? undefined : answer;
    return {
      sections: sectionsOf(
        context,
        store,
        [...ofEvents.items, ...(runs?.parts ?? []).map(runCountsOf)],
        treeOf(q),
      ),
      terms: MEASURES,
      countsRuns: runs !== undefined,
      events: countHits(found.items),
      isPartial: found.isPartial || ofEvents.isPartial || runs?.isPartial === true,
    };
  });
}
