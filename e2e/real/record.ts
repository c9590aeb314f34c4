import { readFile, writeFile } from 'node:fs/promises';
import { homedir, hostname } from 'node:os';
import { fixturePath } from '../support/fixtures.ts';
import { installOrExit } from './install.ts';
import { runScenarios } from './scenarios.ts';
import { type Stack, startStack } from './stack.ts';
import { runTraffic } from './traffic/run-traffic.ts';
import { runVault } from './vault-scenarios.ts';

async function recordVault() {
  const stack = await startStack();
  return (await runVault(stack).finally(stack.stop)).lines;
}

async function record(stack: Stack) {
  await runScenarios(stack);
  const text = async (path: string) => (await stack.request(path)).text();
  const { cursor: end } = await stack.get<{ cursor: number }>(`/v1/events?since=${Number.MAX_SAFE_INTEGER}`);
  const files = {
    'events.jsonl': await stack.lines(),
    'formations.json': await text('/v1/formations'),
    'cells.json': await text('/v1/cells'),
    'traffic.jsonl': await runTraffic('traffic'),
    'dnssec.jsonl': await runTraffic('dnssec'),
    'vault.jsonl': await recordVault(),
    'supervisor.jsonl': await readFile(stack.jsonlPath, 'utf8'),
  };

  if (
    JSON.parse(files['formations.json']).cursor !== end ||
    !files['events.jsonl'].includes(`{"seq":${end},`)
  ) {
    throw new Error(`The recording does not reach the stream's end, seq ${end}`);
  }
  const everything = Object.values(files).join();
  const leaked = [stack.home, `${homedir()}/`, `"${hostname()}"`].find((local) => everything.includes(local));
  if (leaked) throw new Error(`The recording names ${leaked}`);

  for (const [name, content] of Object.entries(files)) await writeFile(fixturePath(name), content);
  console.log(`Recorded ${end} events.`);
}

installOrExit();
const stack = await startStack();
await record(stack).finally(stack.stop);
