import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findOnPath } from '../support/machine.ts';
import { type Figure, skipped } from './figure.ts';
import { median } from './median.ts';
import {
  type Contender,
  KUBECTL,
  NGINX,
  OURS,
  startContenders,
  startFileServer,
} from './proxy-contenders.ts';

const ROUNDS = 3;
const SECONDS = 1;
/** V8 needs some ten thousand requests to finish optimising. */
const WARM_UP_SECONDS = 3;
const CONNECTIONS = 8;

const REPLIES = [
  { what: 'small replies', path: '/v1/one', events: 1 },
  { what: '435 kB replies', path: '/v1/page', events: 1000 },
];

/** wrk asks each proxy in turn for files that one nginx serves, all on loopback. */
export async function measureThroughput(): Promise<Figure[]> {
  if (!findOnPath('wrk') || !NGINX) return [skipped('Proxy throughput', 'needs wrk and nginx')];
  const folder = mkdtempSync(join(tmpdir(), 'webui-bench-'));
  const running: Contender[] = [];
  try {
    mkdirSync(join(folder, 'v1'));
    for (const { path, events } of REPLIES) writeFileSync(join(folder, path), pageOf(events));
    const server = await startFileServer(folder);
    running.push(server);
    for await (const contender of startContenders(server.origin, folder)) running.push(contender);

    const figures: Figure[] = [];
    for (const reply of REPLIES) figures.push(await compare(running.slice(1), reply));
    return figures;
  } finally {
    await Promise.all(running.map((contender) => contender.stop()));
    rmSync(folder, { recursive: true });
  }
}

async function compare(contenders: Contender[], reply: (typeof REPLIES)[number]): Promise<Figure> {
  for (const { name, origin, cookie } of contenders) {
    const body = await (await fetch(origin + reply.path, { headers: { cookie } })).text();
    if (body !== pageOf(reply.events))
      throw new Error(`${name} did not relay ${reply.path}: ${body.slice(0, 200)}`);
  }

  for (const contender of contenders) await load(contender, reply.path, WARM_UP_SECONDS);

  // Round by round, so that a busy moment on the machine costs every contender alike.
  const samples = new Map<string, number[]>(contenders.map(({ name }) => [name, []]));
  for (let round = 0; round < ROUNDS; round++) {
    for (const contender of contenders) samples.get(contender.name)?.push(await load(contender, reply.path));
  }
  const rate = (name: string): number => Math.round(median(samples.get(name) ?? []));
  const rates = contenders.map(({ name }) => `${name} ${rate(name).toLocaleString('en')}`).join(', ');
  const ratio = samples.has(KUBECTL) ? rate(OURS) / rate(KUBECTL) : undefined;
  return {
    what: `Proxy, guards on: ${reply.what}`,
    measured: `${ratio === undefined ? `no ${KUBECTL} to compare with` : `${ratio.toFixed(2)}×`} (requests/s: ${rates})`,
    target: '',
    met: undefined,
  };
}

async function load({ name, origin, cookie }: Contender, path: string, seconds = SECONDS): Promise<number> {
  const args = ['-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '-H', `Cookie: ${cookie}`, origin + path];
  const { stdout } = await promisify(execFile)('wrk', args);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`${name} failed under load:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

/** Events of 435 bytes, in real-looking text: the proxy searches every reply for the token. */
function pageOf(count: number): string {
  const events = Array.from({ length: count }, (_, seq) => {
    const cellId = `build-${seq}`;
    const event = {
      specversion: '1.0',
      id: `${(seq * 2654435761).toString(16).padStart(12, '0')}-4c1e-9a57-3f8b2d6e0c94`,
      source: 'cellos-supervisor',
      type: 'dev.cellos.events.cell.command.v1.completed',
      datacontenttype: 'application/json',
      time: new Date(seq * 1000).toISOString(),
      data: {
        cellId,
        specId: cellId,
        exitCode: 0,
        durationMs: seq,
        argv: ['cargo', 'build', '--release', '--locked'],
      },
    };
    return JSON.stringify({ seq, event }).padEnd(434);
  });
  return `{"events":[${events.join(',')}],"cursor":${count}}`;
}
