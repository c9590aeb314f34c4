import { dnsNoteOf, UNNAMED } from '../../cellos/network/refresh.ts';
import {
  addLater,
  addRefresh,
  emptyTally,
  LAYERS,
  type Layer,
  type Tally,
} from '../../cellos/network/tally.ts';
import { eventAt, type Place, seqAt, timeAt, valueAt } from '../log/segment.ts';
import type { Hits } from '../query/search.ts';
import { DNS_EVENTS } from './network-traces.ts';
import type { Reckoning } from './run-ledger.ts';
import type { Scene } from './scene.ts';

interface Decider {
  layer: Layer;
  /** The paths of the destination and of the verdict, or the verdict that the type itself gives. */
  name: string;
  verdict: string | boolean;
}

const DECIDERS = new Map<string | undefined, Decider>(
  Object.entries({
    'observability.v1.l7_egress_decision': {
      layer: 'connection',
      name: 'data.snihost',
      verdict: 'data.action',
    },
    'observability.v1.network_flow_decision': {
      layer: 'flow',
      name: 'data.dstaddr',
      verdict: 'data.decision',
    },
    'observability.v1.dns_query': { layer: 'lookup', name: 'data.queryname', verdict: 'data.decision' },
    'dns.v1.query_permitted': { layer: 'notice', name: 'data.queryname', verdict: true },
    'dns.v1.query_refused': { layer: 'notice', name: 'data.queryname', verdict: false },
  } as const).map(([kind, decider]) => [`dev.cellos.events.cell.${kind}`, decider]),
);

const NETWORK_EVENTS = [DNS_EVENTS, ...[...DECIDERS.keys()].map((type) => `type:"${type}"`)].join(' OR ');
const RESTATED_RULE =
  /^(egress_declared_allowlist|hostname_allowlist_evaluated|workload_direct_dns_blocked)$/;

type Tallies = Map<string, Tally>;

function tallyIn(tallies: Tallies, name: string): Tally {
  const tally = tallies.get(name) ?? emptyTally(name);
  tallies.set(name, tally);
  return tally;
}

/** Decisions are many, so they are read from their columns. */
function countDecision(tallies: Tallies, place: Place, decider: Decider): Tally {
  const name = valueAt(place, decider.name);
  const tally = tallyIn(tallies, name && name !== 'null' ? name : UNNAMED);
  const verdict = typeof decider.verdict === 'string' ? valueAt(place, decider.verdict) : decider.verdict;
  const isRule =
    decider.layer === 'connection' && RESTATED_RULE.test(valueAt(place, 'data.reasoncode') ?? '');
  const layer = LAYERS.indexOf(isRule ? 'rule' : decider.layer);
  if (verdict === 'allow' || verdict === true) tally.allowed[layer] = (tally.allowed[layer] ?? 0) + 1;
  if (verdict === 'deny' || verdict === false) tally.denied[layer] = (tally.denied[layer] ?? 0) + 1;
  return tally;
}

function countRefresh(tallies: Tallies, place: Place): Tally | undefined {
  const note = dnsNoteOf(seqAt(place), eventAt(place));
  if (!note) return undefined;
  const tally = tallyIn(tallies, note.hostname);
  addRefresh(tally, note);
  return tally;
}

function countHits({ segment, rows }: Hits): Tally[] {
  const tallies: Tallies = new Map();
  for (const row of rows) {
    const place = { segment, row };
    const decider = DECIDERS.get(valueAt(place, 'type'));
    const tally = decider ? countDecision(tallies, place, decider) : countRefresh(tallies, place);
    if (!tally) continue;
    tally.lastSeq = seqAt(place);
    tally.lastTime = timeAt(place);
  }
  return [...tallies.values()];
}

const counted = new WeakMap<Hits, Tally[]>();

/** Every destination, counted from the events that match `q`. Throws QueryError. */
export function talliesOf(scene: Scene, q: string, cell: string | undefined): Reckoning<Tally> {
  const isFiltered = q.trim() !== '';
  // Alone first, so that a mistake is reported at its place in what was typed.
  if (isFiltered) scene.search(q);
  const scope = cell === undefined ? undefined : { cell };
  const search = scene.search(isFiltered ? `(${NETWORK_EVENTS}) (${q})` : NETWORK_EVENTS, scope);
  let { all, isPartial } = search.hits(scene.at, scene.budget());
  const tallies: Tallies = new Map();
  const parts: Tally[][] = [];
  const isOutOfTime = scene.budget();
  for (const hits of all.toReversed()) {
    let part = counted.get(hits);
    if (!part && isOutOfTime()) {
      isPartial = true;
      break;
    }
    part ??= countHits(hits);
    counted.set(hits, part);
    parts.push(part);
  }
  for (const part of parts.reverse()) for (const later of part) addLater(tallyIn(tallies, later.name), later);
  return { items: [...tallies.values()], isPartial };
}
