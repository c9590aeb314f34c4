import type { Actor } from '../../../cellos/authority/actor.ts';
import { linkKeysOf } from '../../../cellos/authority/link-keys.ts';
import { byName } from '../../../lib/order.ts';
import { addCounts, type Counts, noCounts } from './totals.ts';

/** A node in the tree of delegation chains: a root, or one of the delegates below it. */
export interface ChainLink {
  key: string;
  /** One of the actors whose chain has this link, and the link's index in that chain. */
  actor: Actor;
  depth: number;
  /** The counts of the link's own events and runs, plus those of all delegates below it. */
  counts: Counts;
  own?: Counts;
  /** The distinct scopes that the link was seen with. Each is its capabilities, sorted and joined by spaces. */
  scopes?: Set<string>;
  isScopeAssumed?: true;
  /** The capabilities that the link holds and its authoriser does not. */
  widened?: Set<string>;
  delegates: ChainLink[];
}

export const nameOf = ({ actor, depth }: ChainLink): string => actor.links[depth] ?? '';

/** Merges the actors' chains into trees, and returns the roots. */
export function forestOf(byActor: ReadonlyMap<Actor, Counts>): ChainLink[] {
  const roots: ChainLink[] = [];
  const links = new Map<string, ChainLink>();
  for (const [actor, counts] of byActor) {
    let siblings = roots;
    for (const [depth, key] of linkKeysOf(actor).entries()) {
      let link = links.get(key);
      if (!link) {
        link = { key, actor, depth, counts: noCounts(), delegates: [] };
        links.set(key, link);
        siblings.push(link);
      }
      addCounts(link.counts, counts);
      if (depth === actor.links.length - 1) {
        link.own ??= noCounts();
        addCounts(link.own, counts);
      }
      siblings = link.delegates;
      const delegate = actor.principal?.delegates[depth - 1];
      if (!delegate) continue;
      link.scopes = (link.scopes ?? new Set()).add(delegate.scope.toSorted().join(' '));
      link.isScopeAssumed ??= delegate.isScopeAssumed;
      for (const { delegate: id, authoriser, capabilities } of actor.widenings) {
        if (id !== delegate.id || authoriser !== actor.links[depth - 1]) continue;
        link.widened = new Set([...(link.widened ?? []), ...capabilities]);
      }
    }
  }
  return roots;
}

/** At most `limit` links in depth-first order. Among siblings, troubled links come first, and then by name. */
export function placeLinks(
  roots: readonly ChainLink[],
  isTroubled: (link: ChainLink) => boolean,
  limit: number,
): { placed: ChainLink[]; omitted: number } {
  const sizeOf = (links: readonly ChainLink[]): number =>
    links.reduce((sum, { delegates }) => sum + 1 + sizeOf(delegates), 0);
  // Level by level, so that one root's thousand delegates do not hide the other roots.
  const chosen = new Set<ChainLink>();
  for (let level = roots; level.length > 0 && chosen.size < limit; ) {
    const room = level.some(({ delegates }) => delegates.length > 0)
      ? Math.ceil((limit - chosen.size) / 2)
      : limit - chosen.size;
    const taken = [...level.filter(isTroubled), ...level.filter((link) => !isTroubled(link))].slice(0, room);
    for (const link of taken) chosen.add(link);
    level = taken.flatMap(({ delegates }) => delegates);
  }
  const place = (links: readonly ChainLink[]): ChainLink[] =>
    links
      .filter((link) => chosen.has(link))
      .sort((a, b) => Number(isTroubled(b)) - Number(isTroubled(a)) || byName(nameOf(a), nameOf(b)))
      .flatMap((link) => [link, ...place(link.delegates)]);
  return { placed: place(roots), omitted: sizeOf(roots) - chosen.size };
}
