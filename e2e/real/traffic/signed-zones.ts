import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { startDaemon } from '../processes.ts';
import { DNS_ROOT, NSD } from '../programs.ts';
import { ANCHORS, RESOLVER, SIGNED_NAMES, SIGNED_PORT } from './addresses.ts';

const libraries = readdirSync(join(DNS_ROOT, 'usr/lib')).map((folder) => join(DNS_ROOT, 'usr/lib', folder));
const env = { LD_LIBRARY_PATH: libraries.join(':') };
const ldns = (tool: string, ...args: string[]): string =>
  execFileSync(join(DNS_ROOT, `usr/bin/ldns-${tool}`), args, { env, encoding: 'utf8' }).trim();
const fileOf = (zone: string): string => `${zone}zone`.replace(/^\./, 'root.');

function write(zone: string, records: readonly string[]): void {
  const head = [`${zone} 1 IN SOA ns.test. admin.test. 1 60 60 60 1`, `${zone} 1 IN NS ns.test.`];
  writeFileSync(fileOf(zone), `${[...head, ...records].join('\n')}\n`);
}

/** Gives the name of the zone's key, less its ending. */
function sign(zone: string): string {
  const key = ldns('keygen', '-a', 'ECDSAP256SHA256', '-k', zone);
  ldns('signzone', '-f', fileOf(zone), fileOf(zone), key);
  return key;
}

const delegation = (zone: string, key?: string): string[] => [
  `${zone} 1 IN NS ns.test.`,
  ...(key ? [readFileSync(`${key}.ds`, 'utf8').replace(/\sIN\s/, ' 1 IN ')] : []),
];

/** Signs a root and its zones in the working folder, and serves them. The root's key is the trust anchor. */
export async function serveSignedZones() {
  const zones = SIGNED_NAMES.map((name) => `${name.replace('api.', '')}.`);
  const delegations = zones.flatMap((zone, index) => {
    write(zone, [`api.${zone} 1 IN A 192.0.2.${101 + index}`]);
    return delegation(zone, zone.startsWith('unsigned') ? undefined : sign(zone));
  });
  const bogus = fileOf('bogus.test.');
  writeFileSync(bogus, readFileSync(bogus, 'utf8').replace('192.0.2.103', '192.0.2.66'));
  write('test.', [`ns.test. 1 IN A ${RESOLVER.address}`, ...delegations]);
  write('.', delegation('test.', sign('test.')));
  copyFileSync(`${sign('.')}.key`, ANCHORS);

  const files = ['pidfile', 'database', 'xfrdfile', 'zonelistfile', 'username'].map(
    (name) => `  ${name}: ""`,
  );
  const server = [
    `ip-address: ${RESOLVER.address}@${SIGNED_PORT}`,
    `zonesdir: "${resolve()}"`,
    `xfrdir: "${resolve()}"`,
    'rrl-ratelimit: 0',
  ];
  const served = ['.', 'test.', ...zones].map(
    (zone) => `zone:\n  name: "${zone}"\n  zonefile: "${fileOf(zone)}"`,
  );
  const settings = [
    'server:',
    ...files,
    ...server.map((line) => `  ${line}`),
    'remote-control:\n  control-enable: no',
    ...served,
  ];
  writeFileSync('nsd.conf', `${settings.join('\n')}\n`);
  return startDaemon(NSD, ['-d', '-c', 'nsd.conf'], env, /nsd started/);
}
