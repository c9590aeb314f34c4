import { execFileSync } from 'node:child_process';

/** Installs a package of conda-forge's into a folder of its own. */
export function installFromConda(spec: string, prefix: string): void {
  const create = ['create', '--yes', '--quiet', '--prefix', prefix, '--override-channels'];
  execFileSync('micromamba', [...create, '--channel', 'conda-forge', spec], { stdio: 'inherit' });
}
