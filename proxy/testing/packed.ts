import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { ROOT } from '../../e2e/support/proxy.ts';
import { folderWith } from './rig.ts';

/** For one test: a new project that holds these files, with the packed package installed in it. */
export function folderWithPackage(files: Record<string, string> = {}): string {
  const cwd = folderWith({ 'package.json': '{}', ...files });
  const npm = (...args: string[]) => execFileSync('npm', [...args, '--offline'], { cwd, stdio: 'pipe' });
  npm('pack', ROOT, '--ignore-scripts');
  npm('install', '--no-audit', ...readdirSync(cwd).filter((name) => name.endsWith('.tgz')));
  return cwd;
}
