import { randomUUID } from 'node:crypto';
import { type CloudEvent, cloudEvent, type NewId, sha256, supervisorTime } from './cloud-event.ts';
import type { JsonObject } from './json.ts';
import { hashesOf } from './spec-hashes.ts';

const RESOLVER = 'corp-resolver';

export interface Observer {
  cellId: string;
  runId: string;
  newId?: NewId;
  policyDigest?: string;
}

export interface Answer {
  at: number;
  addresses: string[];
  dnssec?: 'validated' | 'unsigned' | 'validation_failed';
}

/** With `enforce`, addresses off the allowlist and answers that fail DNSSEC are withheld. */
export interface DnsPolicy {
  cap?: number;
  allowlist?: string[];
  enforce?: boolean;
}

function observed(
  { cellId, runId, newId, policyDigest = hashesOf({ cellId }).parsed }: Observer,
  kind: string,
  at: number,
  data: JsonObject,
): CloudEvent {
  const common = {
    schemaVersion: '1.0.0',
    cellId,
    runId,
    policyDigest,
    keysetId: 'cellos:builtin-v0',
    issuerKid: 'cellos-local-resolve-v0',
    observedAt: supervisorTime(at),
  };
  return cloudEvent(`observability.v1.${kind}`, { ...common, ...data }, at, newId);
}

const digestOf = (addresses: string[]): string => `sha256:${sha256(addresses.join('\n'))}`;

/** What the resolver's refresh reports for successive answers: DNSSEC failure, rebinding, then drift. */
export function refreshEvents(
  observer: Observer,
  hostname: string,
  answers: Answer[],
  { cap = Number.POSITIVE_INFINITY, allowlist, enforce = false }: DnsPolicy = {},
): CloudEvent[] {
  const events: CloudEvent[] = [];
  const seen = new Set<string>();
  let previous: string[] | undefined;

  for (const { at, addresses, dnssec } of answers) {
    const emit = (kind: string, data: JsonObject): void => {
      events.push(
        observed(observer, `dns_authority_${kind}`, at, { hostname, resolverId: RESOLVER, ...data }),
      );
    };
    const untrusted = dnssec === 'unsigned' || dnssec === 'validation_failed';
    if (untrusted) {
      emit('dnssec_failed', {
        reason: dnssec === 'unsigned' ? 'unsigned_zone' : dnssec,
        failClosed: enforce,
        trustAnchorSource: 'iana-default',
        source: 'resolver_refresh',
      });
    }

    const answer = untrusted && enforce ? [] : addresses.toSorted();
    const novel = answer.filter((address) => !seen.has(address));
    const counts = { previousIpCount: seen.size, cumulativeIpCount: seen.size + novel.length };
    const overCap = novel.slice(Math.max(0, cap - seen.size));
    if (overCap.length > 0) {
      emit('rebind_threshold', { novelIp: novel[0], ...counts, maxNovelIpsPerHostname: cap });
    }
    const offList = allowlist ? answer.filter((address) => !allowlist.includes(address)) : [];
    for (const novelIp of offList) {
      const responseIpAllowlist = allowlist?.map((address) => `${hostname}:${address}`);
      emit('rebind_rejected', { novelIp, ...counts, responseIpAllowlist });
    }

    const withheld = enforce ? [...overCap, ...offList] : [];
    const current = answer.filter((address) => !withheld.includes(address));
    if (current.join() !== previous?.join()) {
      emit('drift', { ...change(previous, current), dnssecStatus: dnssec });
    }
    for (const address of current) seen.add(address);
    previous = current;
  }
  return events;
}

function change(previous: string[] | undefined, current: string[]): JsonObject {
  const before = previous ?? [];
  return {
    previousTargets: before,
    currentTargets: current,
    addedTargets: current.filter((address) => !before.includes(address)),
    removedTargets: before.filter((address) => !current.includes(address)),
    previousDigest: previous ? digestOf(previous) : 'empty',
    currentDigest: digestOf(current),
    ttlSeconds: 60,
    staleSeconds: 0,
  };
}

export interface Attempt {
  at: number;
  hostname: string;
  address: string;
  allowed: boolean;
}

/** One outgoing TLS connection as the DNS proxy, the SNI proxy and the packet filter each see it. */
export function connectionEvents(
  observer: Observer,
  { at, hostname, address, allowed }: Attempt,
): CloudEvent[] {
  const { cellId, newId = randomUUID } = observer;
  const decision = allowed ? 'allow' : 'deny';
  const answer = allowed && { upstreamResolverId: RESOLVER, upstreamLatencyMs: 4, responseTargetCount: 1 };
  return [
    observed(observer, 'dns_query', at, {
      queryId: newId(),
      queryName: hostname,
      queryType: 'A',
      decision,
      reasonCode: allowed ? 'allowed_by_allowlist' : 'denied_not_in_allowlist',
      responseRcode: allowed ? 0 : 5,
      ...answer,
    }),
    observed(observer, 'l7_egress_decision', at + 6, {
      specId: cellId,
      decisionId: newId(),
      action: decision,
      sniHost: hostname,
      reasonCode: allowed ? 'l7_sni_allowlist_match' : 'l7_sni_allowlist_miss',
      issuerKid: 'cellos-local-l7-v0',
      schemaVersion: undefined,
      observedAt: undefined,
    }),
    observed(observer, 'network_flow_decision', at + 9, {
      decisionId: newId(),
      direction: 'egress',
      decision,
      reasonCode: allowed ? 'nft_egress_rule_match' : 'nft_default_drop',
      dstAddr: address,
      dstPort: 443,
      protocol: 'tcp',
      packetCount: allowed ? 24 : 3,
      byteCount: allowed ? 18_432 : 180,
    }),
  ];
}
