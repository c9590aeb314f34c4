import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';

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
export const NATS_ROOT = join(CACHE, 'nats');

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

export function findNatsServer(): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', join(NATS_ROOT, 'usr/sbin')];
  return folders.map((folder) => join(folder, 'nats-server')).find((path) => existsSync(path));
}

/** Why the real stack cannot start, if it cannot. */
export function whatIsMissing(): string | undefined {
  const names = missingCrates().map(({ program, version }) => `${program} ${version}`);
  if (!findNatsServer()) names.push('nats-server');
  return names.length > 0 ? `not installed: ${names.join(', ')}` : undefined;
}
