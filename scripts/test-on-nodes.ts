// `npm run test:nodes [-- <major>…]`: the proxy's tests and a start from the package, on each supported Node.js.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { installFromConda } from '../e2e/real/conda.ts';
import { CACHE } from '../e2e/real/programs.ts';
import { findOnPath, isSkippedFor } from '../e2e/support/machine.ts';

const SUPPORTED = ['20', '22', '24', '26'];
const TESTS = ['proxy/', 'scripts/package.test.ts'];

/** The folder that has this release's `node` and `npm`. */
function installed(major: string): string {
  const prefix = join(CACHE, `node-${major}`);
  if (!existsSync(join(prefix, 'bin/node'))) installFromConda(`nodejs=${major}`, prefix);
  return join(prefix, 'bin');
}

function passesOn(major: string): boolean {
  const env = { ...process.env, PATH: installed(major) + delimiter + process.env.PATH };
  const version = execFileSync('node', ['--version'], { env, encoding: 'utf8' }).trim();
  console.log(`Node.js ${version}`);
  const { status } = spawnSync('vitest', ['run', '--project=slow', ...TESTS], { env, stdio: 'inherit' });
  return status === 0 && version.startsWith(`v${major}.`);
}

const lack = findOnPath('micromamba') ? undefined : 'micromamba is not on PATH';
if (isSkippedFor(lack)) {
  console.log(`test:nodes skipped: ${lack}`);
} else {
  const asked = process.argv.slice(2);
  const failed = (asked.length > 0 ? asked : SUPPORTED).filter((major) => !passesOn(major));
  if (failed.length > 0) console.error(`The tests failed on Node.js ${failed.join(', ')}.`);
  process.exitCode = Math.sign(failed.length);
}
