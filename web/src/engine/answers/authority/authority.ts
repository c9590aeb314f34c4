import { type Actor, kindOfRoot, type RanFor, type RootKind } from '../../../cellos/authority/actor.ts';
import { linkKeysOf } from '../../../cellos/authority/link-keys.ts';
import { pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clip } from '../../../lib/words.ts';
import { countHits } from '../../log/hits.ts';
import { treeOf } from '../../query/asked.ts';
import { searchIn } from '../../query/event-search.ts';
import { orProblem } from '../../query/query-error.ts';
import { findRuns } from '../../query/run-search.ts';
import { allOf, exactly, type Query, valued } from '../../query/tree.ts';
import { cached, readInTime } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { type Counts, eventCounterOf, MEASURES, type Measure, runCountsOf, summed } from './totals.ts';
import { type ChainLink, forestOf, nameOf, placeLinks } from './tree.ts';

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
  /** The kind and id of the trust root. Set only for a federated principal at the root of a chain. */
  trust: string | undefined;
  malformed: string | undefined;
  depth: number;
  /** The findings in this principal's own events. An authoriser is not marked for what its delegate did. */
  findings: (typeof FINDINGS)[number][];
  scopes: string[];
  isScopeAssumed?: true;
  moreScopes: number;
  widened: string[];
  /** The counts of this principal's own events and runs, plus those of all delegates below it. */
  counts: Counts;
  /** The query for its events. Undefined if the names are too long for an address. */
  q: Query | undefined;
}

export interface Authority {
  sections: Record<Section, { rows: AuthorityRow[]; omitted: number }>;
  /** For each count, the list that a click on it opens, and the terms to add to the row's `q` for that list. */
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

/** Returns a test of whether `who:` terms for a `ChainLink` would also match another chain with the same names. */
function namesakeTest(actors: Iterable<Actor>): (link: ChainLink) => boolean {
  const byName = new Map<string | undefined, Actor[]>();
  for (const actor of actors) for (const name of lowerLinksOf(actor)) pushTo(byName, name, actor);
  return ({ actor, depth, key }) => {
    const names = lowerLinksOf(actor).slice(0, depth + 1);
    const isNamesake = (other: Actor): boolean =>
      names.every((name) => lowerLinksOf(other).includes(name)) && linkKeysOf(other)[depth] !== key;
    return byName.get(names.at(-1))?.some(isNamesake) === true;
  };
}

function rowOf(link: ChainLink, q: Query, hasNamesake: boolean): AuthorityRow {
  const { actor, depth, counts } = link;
  const root = depth === 0 ? actor.principal?.root : undefined;
  const names = actor.links.slice(0, depth + 1);
  const scopes = [...(link.scopes ?? [])].sort();
  return {
    key: link.key,
    name: clip(nameOf(link), LONGEST_TEXT),
    kind: depth > 0 ? (actor.ranFor?.[depth - 1] ?? 'delegate') : root && kindOfRoot(root),
    trust: root?.kind === 'federated' ? clip(`${root.trustKind} ${root.trustId}`, LONGEST_TEXT) : undefined,
    malformed: actor.principal ? undefined : actor.malformed,
    depth,
    findings: FINDINGS.filter((name) => link.own?.[name]),
    scopes: scopes.slice(0, MOST_SCOPES).map((scope) => clip(scope, 200)),
    isScopeAssumed: link.isScopeAssumed,
    moreScopes: Math.max(0, scopes.length - MOST_SCOPES),
    widened: [...(link.widened ?? [])].slice(0, 20).map((capability) => clip(capability, 200)),
    counts,
    q: names.every(({ length }) => length <= LONGEST_TEXT)
      ? allOf(q, ...names.map((name) => valued('who', name)), hasNamesake && exactly('chain', link.key))
      : undefined,
  };
}

const isTroubled = ({ counts }: ChainLink): boolean => TROUBLES.some((measure) => counts[measure] > 0);

const sectionsOf = cached(
  (_, __: Store, parts: readonly ReadonlyMap<Actor, Counts>[], q: Query): Authority['sections'] => {
    const byActor = summed(parts);
    const roots = forestOf(byActor);
    const hasNamesake = namesakeTest(byActor.keys());
    const section = (name: Section): Authority['sections'][Section] => {
      const own = roots.filter(({ actor }) => sectionOf(actor) === name);
      const { placed, omitted } = placeLinks(own, isTroubled, MOST_ROWS);
      return { rows: placed.map((one) => rowOf(one, q, hasNamesake(one))), omitted };
    };
    return {
      principals: section('principals'),
      claimed: section('claimed'),
      malformed: section('malformed'),
      sources: section('sources'),
    };
  },
);

export function authority(context: Context, { q }: { q: string }): Authority {
  const { store } = context;
  const found = searchIn(context, q).hits(context.at, context.budget());
  const countsOf = eventCounterOf(context, store);
  const ofEvents = readInTime(found.items, countsOf, countsOf.has, context.budget());
  // A term such as `is:copy` is valid for events and an error for runs.
  const answer = orProblem(() => findRuns(context, q));
  const runs = answer.problem ? undefined : answer;
  const parts = [...ofEvents.items, ...(runs?.parts ?? []).map(runCountsOf)];
  return {
    sections: sectionsOf(context, store, parts, treeOf(q)),
    terms: MEASURES,
    countsRuns: runs !== undefined,
    events: countHits(found.items),
    isPartial: found.isPartial || ofEvents.isPartial || runs?.isPartial === true,
  };
}
