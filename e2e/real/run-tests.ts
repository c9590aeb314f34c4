import { spawnSync } from 'node:child_process';
import { install } from './install.ts';

const missing = install();
if (missing) {
  console.log(`test:real skipped: ${missing}`);
} else {
  const args = ['test', '--project=real', ...process.argv.slice(2)];
  process.exitCode = spawnSync('playwright', args, { stdio: 'inherit' }).status ?? 1;
}
