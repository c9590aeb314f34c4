import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { type DnsServer, startDnsServer } from './dns-server.ts';
import type { Stack } from './stack.ts';

interface Watch {
  id: string;
  rebindingPolicy?: object;
  dnssec?: object;
  /** Each answer stays until the cell has reported an event that contains the text. */
  steps: [addresses: string[], awaited: string][];
}

const WATCHES: Watch[] = [
  {
    id: 'dns-drifts',
    rebindingPolicy: { maxNovelIpsPerHostname: 2 },
    steps: [
      [['127.0.1.1'], '127.0.1.1'],
      [['127.0.1.1', '127.0.1.2'], '127.0.1.2'],
      [['127.0.1.2', '127.0.1.3'], 'rebind_threshold'],
    ],
  },
  {
    id: 'dns-rebinds',
    rebindingPolicy: { responseIpAllowlist: ['dns-rebinds.example.com:127.0.2.1'], rejectOnRebind: true },
    steps: [
      [['127.0.2.1'], '127.0.2.1'],
      [['127.0.2.9'], 'rebind_rejected'],
    ],
  },
  { id: 'dnssec-audited', dnssec: { validate: true }, steps: [[['127.0.3.1'], 'dnssec_failed']] },
  {
    id: 'dnssec-enforced',
    dnssec: { validate: true, failClosed: true },
    steps: [[['127.0.4.1'], 'dnssec_failed']],
  },
];

/** Cells whose resolver changes its answers under them. The supervisor looks every 5 s at the soonest. */
export async function runDns(stack: Stack) {
  const dns = await startDnsServer();
  try {
    // One at a time: supervisors that share a JSONL file can interleave within a line.
    for (const watch of WATCHES) await runWatch(stack, dns, watch);
  } finally {
    dns.close();
  }
}

async function runWatch(stack: Stack, dns: DnsServer, { id, rebindingPolicy, dnssec, steps }: Watch) {
  const hostname = `${id}.example.com`;
  const dnsAuthority = {
    resolvers: [{ resolverId: 'loopback', endpoint: dns.endpoint, protocol: 'do53-udp', dnssec }],
    hostnameAllowlist: [hostname],
    refreshPolicy: { minTtlSeconds: 1 },
    rebindingPolicy,
  };
  const reported = async () => {
    const lines = (await readFile(stack.jsonlPath, 'utf8').catch(() => '')).split('\n');
    // The first report is a look-up at start-up, which no policy sees.
    const [, ...refreshes] = lines.filter((line) => line.includes(hostname));
    return refreshes.join('\n');
  };

  // The command ends when this file goes, at the latest with the stack's home folder.
  await writeFile(join(stack.home, id), '');
  dns.zone.set(hostname, steps[0]?.[0] ?? []);
  const run = stack.runCell({
    id,
    argv: ['/bin/sh', '-c', `while [ -e ${id} ]; do sleep 0.1; done`],
    spec: { authority: { dnsAuthority } },
    env: { CELLOS_DNS_AUTHORITY_REFRESH: '1', CELLOS_DNS_AUTHORITY_CONTINUOUS: '1' },
  });
  for (const [addresses, awaited] of steps) {
    dns.zone.set(hostname, addresses);
    await expect.poll(reported, { message: id, timeout: 30_000 }).toContain(awaited);
  }
  await rm(join(stack.home, id));
  await run;
}
