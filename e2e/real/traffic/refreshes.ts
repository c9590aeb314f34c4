import { rmSync, writeFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import type { DnsServer } from '../dns-server.ts';
import type { Stack } from '../stack.ts';
import { ANCHORS, RESOLVER, SIGNED_NAMES, SIGNED_PORT } from './addresses.ts';

const REBINDING = 'rebinds.example.com';
const POLICY = {
  maxNovelIpsPerHostname: 3,
  responseIpAllowlist: [`${REBINDING}:192.0.2.0/24`],
  rejectOnRebind: true,
};
/** Two good answers, one with an address that is off the list, and one that goes past the cap. */
const ANSWERS = [
  ['192.0.2.1'],
  ['192.0.2.1', '192.0.2.2'],
  ['10.0.0.7', '192.0.2.1'],
  ['192.0.2.3', '192.0.2.4'],
];

/** Starts a cell whose supervisor keeps looking its names up. */
function watch(stack: Stack, id: string, resolver: object, authority: object, isLossy = false) {
  const resolvers = [{ resolverId: 'corp', protocol: 'do53-udp', ...resolver }];
  writeFileSync(id, '');
  const ended = stack.runCell({
    id,
    argv: ['/bin/sh', '-c', `while [ -e ${id} ]; do sleep 0.1; done`],
    ttlSeconds: 120,
    isLossy,
    spec: { authority: { dnsAuthority: { resolvers, refreshPolicy: { minTtlSeconds: 1 }, ...authority } } },
    env: { CELLOS_DNS_AUTHORITY_REFRESH: '1', CELLOS_DNS_AUTHORITY_CONTINUOUS: '1' },
  });
  const countDrifts = async () =>
    (await stack.lines())
      .split('\n')
      .filter((line) => line.includes(`"cellId":"${id}"`) && line.includes('authority_drift')).length;
  return {
    drifts: (count: number) =>
      expect.poll(countDrifts, { message: id, timeout: 30_000, intervals: [500] }).toBe(count),
    end() {
      rmSync(id);
      return ended;
    },
  };
}

/** The refresh meets each kind of DNSSEC answer, with and without `failClosed`. */
export async function runValidations(stack: Stack) {
  const cells = [
    ['refresh-audited', false, false],
    ['refresh-enforced', true, false],
    ['refresh-as-published', false, true],
  ] as const;
  for (const [id, failClosed, isAsPublished] of cells) {
    const dnssec = { validate: true, failClosed, trustAnchorsPath: ANCHORS };
    const resolver = { endpoint: `${RESOLVER.address}:${SIGNED_PORT}`, dnssec };
    const cell = watch(stack, id, resolver, { hostnameAllowlist: SIGNED_NAMES }, isAsPublished);
    // Once at start-up, and once with the policy.
    await cell.drifts(2 * SIGNED_NAMES.length);
    await cell.end();
  }
}

/** Two cells are given the same answers. One has no policy, and the other rejects. */
export async function runRebinding(stack: Stack, dns: DnsServer) {
  const [resolver, names] = [{ endpoint: dns.endpoint }, { hostnameAllowlist: [REBINDING] }];
  dns.zone.set(REBINDING, ANSWERS[0]);
  const cells = [
    watch(stack, 'rebind-watched', resolver, { ...names, rebindingPolicy: { maxNovelIpsPerHostname: 100 } }),
    watch(stack, 'rebind-rejected', resolver, { ...names, rebindingPolicy: POLICY }),
  ];
  for (const [index, addresses] of ANSWERS.entries()) {
    dns.zone.set(REBINDING, addresses);
    for (const cell of cells) await cell.drifts(index + 2);
  }
  for (const cell of cells) await cell.end();
}
