import {
  ANCHORS,
  API,
  DNS_PROXY,
  RESOLVER,
  SIGNED_NAMES,
  SIGNED_PORT,
  SNI_PROXY,
  UNASSIGNED,
} from './addresses.ts';
import type { Attempt } from './workload.ts';

export interface Scenario {
  id: string;
  authority: object;
  env: Record<string, string>;
  attempts: Attempt[];
  /** The proxies and the flow listener publish in the background, so the cell stays for this many events. */
  decisions: number;
  /** With `nsenter` as it is installed. */
  isAsPublished?: true;
}

const egressRules = [
  { host: API.name, port: API.port, protocol: 'tcp' },
  { host: RESOLVER.name, port: RESOLVER.port, protocol: 'udp' },
];

function dnsAuthority(resolver: object = {}) {
  return {
    resolvers: [{ resolverId: 'corp', endpoint: DNS_PROXY, protocol: 'do53-udp', ...resolver }],
    hostnameAllowlist: [API.name],
    blockDirectWorkloadDns: true,
    blockUdpHttp3: true,
  };
}

const PROXIES = {
  CELLOS_DNS_PROXY: '1',
  CELLOS_DNS_PROXY_UPSTREAM_OVERRIDE: `${RESOLVER.address}:${RESOLVER.port}`,
  CELLOS_SNI_PROXY: '1',
  CELLOS_SNI_PROXY_BIND: `${SNI_PROXY.host}:${SNI_PROXY.port}`,
  CELLOS_SNI_PROXY_UPSTREAM_OVERRIDE: `${API.address}:${API.port}`,
};

export const SCENARIOS: Scenario[] = [
  {
    id: 'proxied',
    authority: { egressRules, dnsAuthority: dnsAuthority() },
    env: { ...PROXIES, CELLOS_L7_GATE_OBSERVABILITY: '1' },
    attempts: [
      'allowed-lookup',
      'forbidden-lookup',
      'txt-lookup',
      'allowed-tls',
      'forbidden-tls',
      'forbidden-http',
      'unknown-protocol',
    ],
    decisions: 10,
  },
  {
    id: 'filtered',
    authority: { egressRules, dnsAuthority: dnsAuthority() },
    env: {
      ...PROXIES,
      CELLOS_RESOLVE_EGRESS_DNS: '1',
      CELLOS_PER_FLOW_ENFORCEMENT_EVENTS: '1',
      CELLOS_PER_FLOW_REALTIME: '1',
    },
    attempts: [
      'direct-dns',
      'http3',
      'undeclared-port',
      'allowed-lookup',
      'resolver-lookup',
      'resolver-lookup',
    ],
    decisions: 7,
  },
  {
    id: 'unanswered',
    authority: { egressRules, dnsAuthority: dnsAuthority() },
    // Nothing listens on that port of the cell's loopback.
    env: {
      ...PROXIES,
      CELLOS_DNS_PROXY_UPSTREAM_OVERRIDE: '127.0.0.1:9',
      CELLOS_SNI_PROXY_UPSTREAM_OVERRIDE: '127.0.0.1:9',
    },
    attempts: ['allowed-lookup', 'allowed-tls'],
    decisions: 3,
  },
  {
    id: 'dnssec-required',
    authority: {
      egressRules,
      dnsAuthority: {
        ...dnsAuthority({ dnssec: { validate: true, failClosed: true } }),
        allowedQueryTypes: ['NS'],
      },
    },
    env: PROXIES,
    attempts: ['ns-lookup'],
    decisions: 3,
  },
  {
    id: 'unproxied',
    authority: { egressRules, dnsAuthority: dnsAuthority({ endpoint: `${UNASSIGNED}:53` }) },
    env: { ...PROXIES, CELLOS_SNI_PROXY_BIND: `${UNASSIGNED}:8443` },
    attempts: [],
    decisions: 0,
  },
  {
    id: 'rule-by-address',
    authority: {
      egressRules: [
        { host: UNASSIGNED, port: 53, protocol: 'dns-acknowledged', dnsEgressJustification: 'a test' },
      ],
      dnsAuthority: dnsAuthority(),
    },
    env: { CELLOS_L7_GATE_OBSERVABILITY: '1' },
    attempts: [],
    decisions: 0,
  },
  {
    id: 'as-published',
    authority: { egressRules },
    env: {},
    attempts: [],
    decisions: 0,
    isAsPublished: true,
  },
];

/** The DNS proxy meets each kind of DNSSEC answer, with and without `failClosed`. */
export const DNSSEC_SCENARIOS = [false, true].map((failClosed): Scenario => {
  const authority = dnsAuthority({ dnssec: { validate: true, failClosed, trustAnchorsPath: ANCHORS } });
  return {
    id: failClosed ? 'proxy-enforced' : 'proxy-audited',
    authority: {
      egressRules: [{ host: RESOLVER.name, port: SIGNED_PORT, protocol: 'udp' }],
      dnsAuthority: { ...authority, hostnameAllowlist: SIGNED_NAMES },
    },
    env: { ...PROXIES, CELLOS_DNS_PROXY_UPSTREAM_OVERRIDE: `${RESOLVER.address}:${SIGNED_PORT}` },
    attempts: ['signed-lookups'],
    // Each name is reported as permitted, as denied and as failed.
    decisions: 3 * SIGNED_NAMES.length,
  };
});
