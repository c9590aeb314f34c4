import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The 0.5 releases are MIT or Apache-2.0. Later ones are BUSL-1.1. */
const CRATES = [
  { name: 'cellos-server', version: '0.5.4', program: 'cellos-server' },
  { name: 'cellos-ctl', version: '0.5.6', program: 'cellctl' },
  { name: 'cellos-supervisor', version: '0.5.1', program: 'cellos-supervisor' },
  // Mended only so that it compiles. It loses the last events of some runs.
  { name: 'cellos-supervisor', version: '0.5.1', program: 'lossy-supervisor' },
  { name: 'cellos-projector', version: '0.5.1', program: 'cellos-projector' },
] as const;

export type Crate = (typeof CRATES)[number];

export const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'cellctl-webui');

/** The Debian release that has each broker. */
export const BROKERS = { old: 'bookworm', current: 'testing' } as const;
export type BrokerAge = keyof typeof BROKERS;

export const brokerRootOf = (age: BrokerAge): string => join(CACHE, `nats-${BROKERS[age]}`);
export const brokerPath = (age: BrokerAge): string => join(brokerRootOf(age), 'usr/sbin/nats-server');

export const VAULT_ROOT = join(CACHE, 'vault');
export const VAULT = join(VAULT_ROOT, 'bin/vault');

/** Debian's name server and the tools that sign its zones, with their libraries. */
export const DNS_PACKAGES = ['nsd', 'ldnsutils', 'libldns3', 'libevent-2.1-7', 'libfstrm0', 'libprotobuf-c1'];
export const DNS_ROOT = join(CACHE, 'dns');
export const NSD = join(DNS_ROOT, 'usr/sbin/nsd');

/** The two supervisors have the same file name, so each has a root of its own. Rename one to have it built anew. */
const ROOTS: Partial<Record<Crate['program'], string>> = {
  'cellos-supervisor': 'cellos-mended',
  'lossy-supervisor': 'cellos-lossy',
};

export function cargoRootOf(program: Crate['program']): string {
  return join(CACHE, ROOTS[program] ?? 'cellos');
}

export function programPath(program: Crate['program']): string {
  return join(cargoRootOf(program), 'bin', program.replace('lossy-', 'cellos-'));
}

export function missingCrates(): Crate[] {
  return CRATES.filter(({ name, version, program }) => {
    const record = join(cargoRootOf(program), '.crates.toml');
    const installed = existsSync(record) ? readFileSync(record, 'utf8') : '';
    return !installed.includes(`"${name} ${version} `) || !existsSync(programPath(program));
  });
}

export function missingBrokers(): BrokerAge[] {
  return (Object.keys(BROKERS) as BrokerAge[]).filter((age) => !existsSync(brokerPath(age)));
}

/** Why the real stack cannot start, if it cannot. */
export function whatIsMissing(): string | undefined {
  const names = missingCrates().map(({ program, version }) => `${program} ${version}`);
  names.push(...missingBrokers().map((age) => `nats-server of Debian ${BROKERS[age]}`));
  if (!existsSync(VAULT)) names.push('vault');
  if (!existsSync(NSD)) names.push('nsd');
  return names.length > 0 ? `not installed: ${names.join(', ')}` : undefined;
}
