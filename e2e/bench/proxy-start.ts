import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { createClient } from '../../proxy/testing/client.ts';
import { startMockServer, TOKEN } from '../../proxy/testing/mock-server.ts';
import { isolatedEnv, startProxy } from '../support/proxy.ts';
import type { Figure } from './figure.ts';
import { median } from './median.ts';

const ROUNDS = 21;
const TARGET = 3;

/** The link is printed before the relays are loaded, so the time to the first reply stands beside it. */
export async function measureStart(): Promise<Figure[]> {
  const server = await startMockServer();
  const rounds: { bare: number; link: number; reply: number }[] = [];
  while (rounds.length < ROUNDS) {
    const bareStart = performance.now();
    await once(spawn(process.execPath, ['-e', '0'], { env: isolatedEnv(tmpdir()) }), 'exit');

    const start = performance.now();
    const proxy = await startProxy({ server: server.url, token: TOKEN });
    const link = performance.now() - start;
    await createClient({ port: proxy.port }).send('/');
    rounds.push({ bare: start - bareStart, link, reply: performance.now() - start });
    await proxy.stop();
  }
  server.close();

  const bare = median(rounds.map((round) => round.bare));
  const link = median(rounds.map((round) => round.link));
  const reply = median(rounds.map((round) => round.reply));
  const describe = (ms: number): string =>
    `${ms.toFixed(0)} ms, ${(ms / bare).toFixed(1)}× node -e 0 (${bare.toFixed(0)} ms)`;
  return [
    {
      what: 'Proxy start to printed link',
      measured: describe(link),
      target: `≤ ${TARGET}×`,
      met: link <= TARGET * bare,
    },
    { what: 'Proxy start to first page served', measured: describe(reply), target: '', met: undefined },
  ];
}
