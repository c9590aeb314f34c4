import { CELL_PREFIX } from '../../../cellos/event.ts';
import { DECIDERS, type Fields } from '../../../cellos/network/decision.ts';
import { DNS_KINDS, dnsNoteOf } from '../../../cellos/network/refresh.ts';
import {
  addDecision,
  addRefresh,
  addTally,
  emptyTally,
  type HostTally,
  nameOfDecision,
  tallyName,
  underNames,
} from '../../../cellos/network/tally.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import { type EventRef, eventAt, seqAt, timeAt, valueAt } from '../../log/segment.ts';
import { scoped, treeOf } from '../../query/asked.ts';
import { searchIn } from '../../query/event-search.ts';
import { textTest } from '../../query/text-test.ts';
import { allOf, anyOf, isEverything, not, type Query, valued } from '../../query/tree.ts';
import { readInTime, type SoFar } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { ofKinds } from './traces.ts';

const NETWORK_EVENTS = ofKinds([...DNS_KINDS, ...Object.keys(DECIDERS)]);
const DECIDERS_BY_TYPE = new Map(Object.entries(DECIDERS).map(([kind, read]) => [CELL_PREFIX + kind, read]));

/** Adds up DNS and network decision events into one tally for each destination. */
class Count {
  readonly tallies = new Map<string, HostTally>();
  /** For each address, the names that resolved to it. */
  readonly names = new Map<string, Set<string>>();
  isPartial = false;

  addEvent(ref: EventRef): void {
    const read = DECIDERS_BY_TYPE.get(valueAt(ref, 'type') ?? '');
    // Decision events are numerous, so they are read from the columns and not parsed.
    const field: Fields = (name) => valueAt(ref, `data.${name.toLowerCase()}`);
    const decision = read?.(field);
    const note = read ? undefined : dnsNoteOf(seqAt(ref), eventAt(ref));
    const name = decision ? nameOfDecision(decision) : note?.hostname;
    if (name === undefined) return;
    const tally = this.#tallyOf(tallyName(name));
    tally.lastSeq = seqAt(ref);
    tally.lastTime = timeAt(ref);
    if (decision) addDecision(tally, decision);
    if (!note) return;
    addRefresh(tally, note);
    const { drift, setUp = [] } = note;
    for (const address of [...setUp, ...(drift?.current ?? []), ...(drift?.previous ?? [])]) {
      this.#resolve(tally.name, tallyName(address));
    }
  }

  addLater(later: Count): void {
    for (const tally of later.tallies.values()) addTally(this.#tallyOf(tally.name), tally);
    for (const [address, names] of later.names) for (const name of names) this.#resolve(name, address);
  }

  #resolve(name: string, address: string): void {
    this.names.set(address, (this.names.get(address) ?? new Set<string>()).add(name));
  }

  #tallyOf(name: string): HostTally {
    const tally = this.tallies.get(name) ?? emptyTally(name);
    this.tallies.set(name, tally);
    return tally;
  }
}

const countOf = weakMemo(({ segment, rows }: Hits): Count => {
  const count = new Count();
  for (const row of rows) if (!segment.copies.has(row)) count.addEvent({ segment, row });
  return count;
});

function countMatches(context: Context, q: Query): Count {
  const found = searchIn(context, q).hits(context.at, context.budget());
  const counts = readInTime(found.items, countOf, countOf.has, context.budget());
  const sum = new Count();
  sum.isPartial = found.isPartial || counts.isPartial;
  for (const count of counts.items) sum.addLater(count);
  return sum;
}

const MOST_ADDRESSES = 200;

/** The packet filter sees only addresses. So text that finds a host also finds the packets to that host's addresses. */
function withAddresses(query: Query, names: Count['names']): Query {
  if (query.kind === 'not') return not(withAddresses(query.part, names));
  if (query.kind !== 'term')
    return (query.kind === 'and' ? allOf : anyOf)(...query.parts.map((part) => withAddresses(part, names)));
  if (query.field !== undefined) return query;
  const isIn = textTest(query);
  const addresses = [...names].filter(([address, own]) =>
    [...own].some((name) => name !== address && isIn(name)),
  );
  return anyOf(
    query,
    ...addresses.slice(-MOST_ADDRESSES).map(([address]) => valued('data.dstAddr', address)),
  );
}

/**
 * Counts the network events that match `q` by destination. `counted` is `q`, widened to the addresses of its
 * hostnames and narrowed to `cell`. Throws QueryError.
 */
export function talliesOf(
  context: Context,
  q: string,
  cell: string | undefined,
): SoFar<HostTally> & { counted: Query } {
  // Addresses are mapped to names from all events, so that the filter cannot hide a name.
  const fleet = countMatches(context, NETWORK_EVENTS);
  const counted = scoped(withAddresses(treeOf(q), fleet.names), { cell });
  const count = isEverything(counted) ? fleet : countMatches(context, allOf(NETWORK_EVENTS, counted));
  return {
    items: underNames(count.tallies, (address) => count.names.get(address) ?? fleet.names.get(address)),
    counted,
    isPartial: count.isPartial || fleet.isPartial,
  };
}
