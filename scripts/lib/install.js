import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

export function installIfStale() {
  if (matchesLockFile()) return;
  console.error('Installing dependencies…');
  // The flags undo what an outer `npm install --global`, `npm pack --dry-run` or NODE_ENV passes down.
  const flags =
    '--include=dev --global=false --dry-run=false --prefix=. --ignore-scripts --no-audit --no-fund';
  const command = existsSync('node_modules') ? 'install --no-save' : 'ci';
  const { status } = spawnSync(`npm ${command} ${flags}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function matchesLockFile() {
  return Object.entries(readJson('package-lock.json').packages).every(([path, { version, optional }]) => {
    const manifest = `${path}/package.json`;
    return path === '' || (existsSync(manifest) ? readJson(manifest).version === version : optional);
  });
}

function readJson(path) {
  return JSON.parse(readFileSync(path, 'utf8'));
}
