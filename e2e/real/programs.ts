import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** The 0.5 releases are MIT or Apache-2.0. Later ones are BUSL-1.1. */
const CRATES = [
  { name: 'cellos-server', version: '0.5.4', program: 'cellos-server' },
  { name: 'cellos-ctl', version: '0.5.6', program: 'cellctl' },
  { name: 'cellos-supervisor', version: '0.5.1', program: 'cellos-supervisor' },
  // Its sink is as published, so it loses the last events of some runs.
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

/** The two supervisors have the same file name, so each has a root of its own. */
export function cargoRootOf(program: Crate['program']): string {
  return join(CACHE, program === 'lossy-supervisor' ? 'cellos-lossy' : 'cellos');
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
  return names.length > 0 ? `not installed: ${names.join(', ')}` : undefined;
}
