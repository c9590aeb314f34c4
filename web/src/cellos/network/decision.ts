import type { Cause } from '../causes.ts';
import type { CellosEvent } from '../event.ts';
import { type JsonObject, REDACTED } from '../json.ts';

/**
 * Where a decision was made. Only the first three are attempts: a `notice` repeats a look-up that
 * has an event of its own, and a `rule` restates the spec.
 */
export const LAYERS = ['connection', 'flow', 'lookup', 'notice', 'rule'] as const;
export type Layer = (typeof LAYERS)[number];

export interface Decision {
  layer: Layer;
  /**
   * CellOS writes `deny` for three of these: `denied`; `unanswered`, where the attempt was allowed and the other end
   * did not answer; and `unproxied`, where the proxy did not start.
   */
  verdict: 'allowed' | 'denied' | 'unanswered' | 'unproxied' | undefined;
  /** A hostname or an address, if the event names one. */
  destination: string | undefined;
}

/** Returns a field of an event's data as text. The engine's version reads a column, without parsing the event. */
export type Fields = (name: string) => string | undefined;

export function fieldsOf(data: JsonObject): Fields {
  return (name) => (typeof data[name] === 'object' ? undefined : data[name]?.toString());
}

/** What a proxy writes in place of a name that it could not read. */
export const UNREAD_NAME = '(unknown)';
const NO_PROXY = '(spawn-error)';
const ABSENT = new Set([undefined, '', 'null', REDACTED, UNREAD_NAME]);
const RESTATED_RULES = new Set<unknown>([
  'egress_declared_allowlist',
  'hostname_allowlist_evaluated',
  'workload_direct_dns_blocked',
]);

const known = (text: string | undefined): string | undefined => (ABSENT.has(text) ? undefined : text);

function verdictOf(text: string | undefined): Decision['verdict'] {
  return text === 'allow' ? 'allowed' : text === 'deny' ? 'denied' : undefined;
}

/** A proxy's decision. `failure` is the reason code that it gives both for a failed upstream and for a failed start. */
function proxied(layer: Layer, [name, verdict, reason]: (string | undefined)[], failure: string): Decision {
  const destination = known(name);
  // A cell can itself ask for the name NO_PROXY, and is then denied with another reason code.
  if (name === NO_PROXY && (known(reason) ?? failure) === failure) {
    return { layer, verdict: 'unproxied', destination: undefined };
  }
  // The SNI proxy also gives `failure` for bytes that it cannot read, and then the name is UNREAD_NAME.
  const isUnanswered =
    verdict === 'deny' && reason === failure && (layer === 'lookup' || name !== UNREAD_NAME);
  return { layer, verdict: isUnanswered ? 'unanswered' : verdictOf(verdict), destination };
}

export function connectionOf(field: Fields): Decision {
  const reason = field('reasonCode');
  const layer = RESTATED_RULES.has(reason) ? 'rule' : 'connection';
  return proxied(layer, [field('sniHost'), field('action'), reason], 'l7_unknown_protocol');
}

export function lookupOf(field: Fields): Decision {
  return proxied('lookup', [field('queryName'), field('decision'), field('reasonCode')], 'upstream_failure');
}

export function flowOf(field: Fields): Decision {
  return {
    // After the command the supervisor reports every drop rule, whether or not a packet met it.
    layer: field('packetCount') === '0' ? 'rule' : 'flow',
    verdict: field('reasonCode') === 'nft_log_unknown' ? undefined : verdictOf(field('decision')),
    destination: known(field('dstAddr')),
  };
}

function notice(verdict: Decision['verdict']): (field: Fields) => Decision {
  return (field) => ({ layer: 'notice', verdict, destination: known(field('queryName')) });
}

export const DECIDERS: Readonly<Record<string, (field: Fields) => Decision>> = {
  'observability.v1.l7_egress_decision': connectionOf,
  'observability.v1.network_flow_decision': flowOf,
  'observability.v1.dns_query': lookupOf,
  'dns.v1.query_permitted': notice('allowed'),
  'dns.v1.query_refused': notice('denied'),
};

export function decisionOf({ kind, data }: CellosEvent): Decision | undefined {
  return Object.hasOwn(DECIDERS, kind) ? DECIDERS[kind]?.(fieldsOf(data)) : undefined;
}

/** For each layer of attempts, the kind of its events and their field that names the destination. */
export const ATTEMPTS: Partial<Record<Layer, { kind: string; field: string }>> = {
  connection: { kind: 'observability.v1.l7_egress_decision', field: 'sniHost' },
  flow: { kind: 'observability.v1.network_flow_decision', field: 'dstAddr' },
  lookup: { kind: 'observability.v1.dns_query', field: 'queryName' },
};

export function causeOfDecision({ layer, verdict }: Decision): Cause | undefined {
  if (!ATTEMPTS[layer]) return undefined;
  if (verdict === 'unproxied') return layer === 'lookup' ? 'dns-proxy' : 'sni-proxy';
  if (verdict === 'unanswered') return layer === 'lookup' ? 'resolver' : 'upstream';
  return verdict === 'denied' ? 'denied' : undefined;
}
