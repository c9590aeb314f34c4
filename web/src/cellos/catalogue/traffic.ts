/** Events about the rules and decisions of the packet filter and of the DNS and SNI proxies. */

import { listOf } from '../../lib/words.ts';
import { booleanOf, type JsonObject, numberOf, objectOf, textOf } from '../json.ts';
import {
  causeOfDecision,
  connectionOf,
  type Decision,
  type Fields,
  fieldsOf,
  flowOf,
  lookupOf,
} from '../network/decision.ts';
import type { EventType, EventTypes } from './event-type.ts';
import { because, counted, explained, led, some, word } from './phrases.ts';

const OFF_LIST = 'the name is not on its allowlist';
const REASONS = {
  denied_not_in_allowlist: OFF_LIST,
  denied_query_type: 'that type of query is not allowed',
  denied_dnssec: 'DNSSEC did not vouch for the answer',
  malformed_query: 'the query was malformed',
  l7_sni_allowlist_miss: OFF_LIST,
  l7_http_host_allowlist_miss: OFF_LIST,
  l7_h2_authority_allowlist_miss: OFF_LIST,
  l7_h2_authority_allowlist_miss_huffman: OFF_LIST,
  l7_h2_authority_allowlist_miss_dynamic_indexed: OFF_LIST,
  l7_sni_missing: 'its TLS greeting named no server',
  l7_http_host_missing: 'its request had no Host header',
  l7_h2_authority_missing: 'its HTTP/2 request named no host',
  l7_h2_unparseable_headers: 'its HTTP/2 headers could not be read',
  l7_unknown_protocol: 'the proxy could not read it or pass it on',
  l7_peek_timeout: 'it sent nothing in time',
  nft_default_drop: 'no rule allows it',
  nft_log_drop: 'a rule drops it',
  nft_workload_dns_block: 'direct DNS is blocked',
  nft_doq_blocked: 'DNS over QUIC is blocked',
  nft_http3_blocked: 'HTTP/3 is blocked',
};
const RESPONSE_CODES = [
  '',
  'a format error',
  'a server failure',
  'no such name',
  'not implemented',
  'a refusal',
];

function judged({ verdict }: Decision, what: string, data: JsonObject): string {
  if (verdict === 'denied') return `was denied ${what}${explained(data.reasonCode, REASONS)}`;
  return verdict === 'allowed' ? `was allowed ${what}` : `asked for ${what}`;
}

function connection(decision: Decision, data: JsonObject): string {
  const { layer, verdict, destination } = decision;
  if (verdict === 'unproxied')
    return `ran without its SNI proxy, which did not start${because(data.ruleRef)}`;
  if (layer === 'rule') {
    return verdict === 'denied'
      ? `declared a rule for DNS at ${destination ?? 'a host'}, which its own block on direct DNS overrides`
      : `declared that it may reach ${destination ?? 'a host'}`;
  }
  const what = `${numberOf(data.streamId) ? 'an HTTP/2 request' : 'a connection'}${led(' to ', destination)}`;
  if (verdict === 'unanswered') return `was allowed ${what}, but the proxy could not reach the server`;
  return judged(decision, what, data);
}

function lookupWords(name: string | undefined, { queryType }: JsonObject): string {
  // A query that could not be read has no name and is reported as type A, so its type is not shown.
  return name === undefined ? 'a lookup' : `a lookup of ${name}${textOf(queryType) ? ` (${queryType})` : ''}`;
}

function answerWords({ responseRcode, responseTargetCount, queryType }: JsonObject): string | undefined {
  const code = numberOf(responseRcode);
  if (code) return RESPONSE_CODES[code] ?? `response code ${code}`;
  // `responseTargetCount` is always 0 for other types of query.
  const isCounted = queryType === 'A' || queryType === 'AAAA';
  return isCounted ? counted(responseTargetCount, 'address', 'addresses') : undefined;
}

function lookup(decision: Decision, data: JsonObject): string {
  const { verdict, destination } = decision;
  if (verdict === 'unproxied') return 'ran without its DNS proxy, which did not start';
  const what = lookupWords(destination, data);
  if (verdict === 'unanswered') {
    return `was allowed ${what}, but the resolver${led(' ', data.upstreamResolverId)} did not answer`;
  }
  return judged(decision, what, data) + (verdict === 'allowed' ? because(answerWords(data)) : '');
}

function flow(decision: Decision, data: JsonObject): string {
  const protocol = textOf(data.protocol)?.toUpperCase();
  const traffic = protocol ? `${protocol} traffic` : 'traffic';
  const port = led(decision.destination ? ' port ' : ' to port ', data.dstPort);
  const what = traffic + led(' to ', decision.destination) + port;
  if (decision.layer === 'rule') {
    return `had a rule to ${decision.verdict === 'allowed' ? 'allow' : 'drop'} ${what}; no packet was counted`;
  }
  const packets = counted(data.packetCount, 'packet');
  return judged(decision, packets ? `${what} (${packets})` : what, data);
}

function decided(
  read: (field: Fields) => Decision,
  say: (decision: Decision, data: JsonObject) => string,
): EventType {
  return {
    says: (data) => say(read(fieldsOf(data)), data),
    trouble: (data) => causeOfDecision(read(fieldsOf(data))),
  };
}

function policy(data: JsonObject): string {
  const rules = Array.isArray(data.declaredEgress) ? data.declaredEgress.map(objectOf) : [];
  const targets = listOf(rules.map(({ host, port }) => word(host, 'a host') + led(':', port)));
  return `declared a private network with ${some(data.declaredEgressCount, 'egress rule')}${because(targets)}`;
}

function enforcement({ nftRulesApplied: applied, declaredEgressRuleCount: rules }: JsonObject): string {
  if (booleanOf(applied) === true)
    return `had its network rules applied${led(', with ', counted(rules, 'egress rule'))}`;
  // Firecracker sends false for a machine with no network, and the host backend for rules that did not load.
  if (booleanOf(applied) === false)
    return 'had no packet filter: it had no network device, or the rules did not load';
  return 'reported on its network rules';
}

export const TRAFFIC_TYPES: EventTypes = {
  'observability.v1.network_policy': { says: policy },
  'observability.v1.network_enforcement': { says: enforcement },
  'observability.v1.network_flow_decision': decided(flowOf, flow),
  'observability.v1.l7_egress_decision': decided(connectionOf, connection),
  'observability.v1.dns_query': decided(lookupOf, lookup),
  // Each of these two repeats a `dns_query` event, so only the `dns_query` counts as trouble.
  'dns.v1.query_permitted': {
    says: (data) =>
      `had ${lookupWords(textOf(data.queryName), data)} passed to the resolver${led(' ', data.resolver)}`,
  },
  'dns.v1.query_refused': {
    says: (data) =>
      `was sent a refusal for ${lookupWords(textOf(data.queryName), data)}${explained(data.reason, REASONS)}`,
  },
};
