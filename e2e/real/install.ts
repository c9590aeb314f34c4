import { type ExecFileSyncOptions, execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { installFromConda } from './conda.ts';
import { unpackFromDebian } from './debian.ts';
import { MENDED_RELEASES, mendSupervisor } from './mend-supervisor.ts';
import {
  BROKERS,
  brokerRootOf,
  CACHE,
  type Crate,
  cargoRootOf,
  DNS_PACKAGES,
  DNS_ROOT,
  missingBrokers,
  missingCrates,
  NSD,
  VAULT,
  VAULT_ROOT,
  whatIsMissing,
} from './programs.ts';

/** Installs whichever real programs are missing. Returns the reason if it cannot. */
export function install(): string | undefined {
  try {
    for (const age of missingBrokers()) unpackFromDebian(['nats-server'], BROKERS[age], brokerRootOf(age));
    if (!existsSync(NSD)) unpackFromDebian(DNS_PACKAGES, BROKERS.old, DNS_ROOT);
    if (!existsSync(VAULT)) installFromConda('vault', VAULT_ROOT);
    for (const crate of missingCrates()) installCrate(crate);
    return whatIsMissing();
  } catch (error) {
    return `${whatIsMissing()} (${error instanceof Error ? error.message : error})`;
  }
}

export function installOrExit(): void {
  const missing = install();
  if (!missing) return;
  console.error(`The real stack cannot start: ${missing}`);
  process.exit(1);
}

function installCrate({ name, version, program }: Crate): void {
  const source =
    name === 'cellos-supervisor'
      ? ['--path', supervisorSource(program === 'lossy-supervisor')]
      : [`${name}@${version}`];
  // A lightly optimised debug build compiles much sooner than a release build, and is fast enough.
  const profile = ['--debug', '--config', 'profile.dev.debug=false', '--config', 'profile.dev.opt-level=1'];
  run('cargo', ['install', '--locked', ...profile, '--root', cargoRootOf(program), ...source], {
    env: { ...process.env, CARGO_TARGET_DIR: join(CACHE, 'target') },
  });
}

function supervisorSource(isLossy: boolean): string {
  // `cargo info` downloads and unpacks a release without building it.
  for (const release of MENDED_RELEASES)
    run('cargo', ['info', release], { stdio: ['ignore', 'ignore', 'inherit'] });
  const folder = mendSupervisor(isLossy);
  // Points the lock file at the mended sink, and moves no other version.
  if (!isLossy) run('cargo', ['update', '--workspace'], { cwd: folder });
  return folder;
}

function run(command: string, args: string[], options: ExecFileSyncOptions): void {
  execFileSync(command, args, { stdio: 'inherit', ...options });
}
