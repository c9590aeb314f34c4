import { spawnSync } from 'node:child_process';
import { isSkippedFor } from '../support/machine.ts';
import { install } from './install.ts';

const missing = install();
if (isSkippedFor(missing)) {
  console.log(`test:real skipped: ${missing}`);
} else {
  const args = ['test', ...process.argv.slice(2)];
  process.exitCode = spawnSync('playwright', args, { stdio: 'inherit' }).status ?? 1;
}
