// `npm run fuzz -- [minutes] [part of a file's name…]`: the property tests on fresh seeds, until one fails.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [minutes = '10', ...names] = process.argv.slice(2);
if (!(Number(minutes) > 0)) fail(`"${minutes}" is not a number of minutes.`);

const files = ['demo', 'proxy', 'web/src']
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, String(name))))
  .filter((file) => file.endsWith('.test.ts') && readFileSync(file, 'utf8').includes("tags: ['property']"))
  .filter((file) => names.length === 0 || names.some((name) => file.includes(name)));
if (files.length === 0) fail(`No file of property tests is named like ${names.join(' or ')}.`);

const endsAt = Date.now() + Number(minutes) * 60_000;
let rounds = 0;
do {
  const seed = String(randomInt(1, 2 ** 31));
  console.log(`Round ${++rounds}, seed ${seed}`);
  const command = 'vitest run --tags-filter=property';
  const { status } = spawnSync(`${command} --reporter=dot ${files.join(' ')}`, {
    shell: true,
    stdio: 'inherit',
    env: { ...process.env, CELLCTL_WEBUI_FUZZ_SEED: seed },
  });
  if (status !== 0) fail(`To see it again: CELLCTL_WEBUI_FUZZ_SEED=${seed} npx ${command} <file>`);
} while (Date.now() < endsAt);
console.log(`No fault found in ${rounds} rounds.`);

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}
