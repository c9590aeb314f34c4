import { randomUUID } from 'node:crypto';
import { on } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import WebSocket from 'ws';
import type { FormationState, StatusDetails } from '../../demo/cellos.ts';
import { startFreezer } from '../support/freezer.ts';
import { freePort } from '../support/machine.ts';
import { type BrokerOptions, startBroker } from './broker.ts';
import { type CellOptions, environmentOf, specOf } from './cell-spec.ts';
import { type Daemon, runToEnd, startDaemon } from './processes.ts';
import { type Crate, programPath } from './programs.ts';

const IN_FLIGHT = 1000;

export type Stack = Awaited<ReturnType<typeof startStack>>;

/** A real nats-server and cellos-server on free loopback ports, with a home folder of their own. */
export async function startStack(brokerOptions?: BrokerOptions) {
  const home = await mkdtemp(join(tmpdir(), 'cellos-'));
  const jsonlPath = join(home, 'supervisor.jsonl');
  const broker = await startBroker(join(home, 'nats'), brokerOptions);
  const link = brokerOptions?.isRelayed ? await startFreezer(Number(new URL(broker.url).port)) : undefined;
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}`;
  const token = randomUUID();
  const stopping = new AbortController();
  // Nothing is inherited, so no setting of the developer's can point a program at a real fleet.
  const baseEnv = { HOME: home, PATH: '/usr/sbin:/usr/bin:/sbin:/bin' };
  let server: Daemon;

  /** The server listens only once the stream has been quiet for 250 ms, so pause any load first. */
  async function startServer() {
    const env = {
      ...baseEnv,
      CELLOS_SERVER_BIND: address,
      CELLOS_NATS_URL: link ? `nats://127.0.0.1:${link.port}` : broker.url,
      CELLOS_SERVER_API_TOKEN: token,
    };
    server = await startDaemon(programPath('cellos-server'), [], env, /cellos-server listening/);
  }

  function run(program: Crate['program'], args: string[], env: NodeJS.ProcessEnv) {
    return runToEnd(programPath(program), args, {
      env: { ...baseEnv, ...env },
      cwd: home,
      signal: stopping.signal,
    });
  }

  function cellctl(...args: string[]) {
    return run('cellctl', args, { CELLCTL_SERVER: url, CELLCTL_TOKEN: token });
  }

  /** Saves a document in the stack's home folder and returns its path. */
  async function save(document: object | string) {
    const path = join(home, randomUUID());
    await writeFile(path, typeof document === 'string' ? document : JSON.stringify(document));
    return path;
  }

  /** Any request with the token; a `body` makes it a POST of JSON. */
  function request(path: string, body?: object | string) {
    return fetch(url + path, {
      method: body === undefined ? 'GET' : 'POST',
      // A kept connection would be dead after a restart.
      headers: { connection: 'close', authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: typeof body === 'object' ? JSON.stringify(body) : body,
    });
  }

  async function expectOk(path: string, body?: object) {
    const reply = await request(path, body);
    if (!reply.ok) throw new Error(`${path} answered ${reply.status}: ${await reply.text()}`);
    return reply;
  }

  /** The parsed reply; anything but 2xx throws. */
  async function get<T = unknown>(path: string) {
    return (await (await expectOk(path)).json()) as T;
  }

  await startServer();
  return {
    url,
    token,
    home,
    jsonlPath,
    cellctl,
    save,
    request,
    link,
    startServer,
    killServer: () => server.kill(),
    startBroker: broker.start,
    killBroker: broker.kill,
    killLeader: broker.killLeader,
    consumers: broker.consumers,
    consumerNames: broker.consumerNames,
    limitConsumers: broker.limitConsumers,
    publish: broker.publish,
    purge: broker.purge,
    recreateStream: broker.recreateStream,
    get,

    /** Stores many events. The snapshots of a running server stop for good in such a flood, so it is restarted. */
    async fill(count: number, eventAt: (index: number) => string) {
      await server.kill();
      for (let from = 0; from < count; from += IN_FLIGHT) {
        const length = Math.min(IN_FLIGHT, count - from);
        await Promise.all(Array.from({ length }, (_, n) => broker.publish(eventAt(from + n))));
      }
      await startServer();
    },

    /** The frames up to an event, from one socket: pages would each leave a consumer. */
    async *frames(lastSeq: number) {
      const headers = { authorization: `Bearer ${token}` };
      const socket = new WebSocket(`ws://${address}/ws/events?since=0`, { headers });
      try {
        for await (const [frame] of on(socket, 'message')) {
          const text = String(frame);
          yield text;
          if (text.endsWith(`,"seq":${lastSeq}}`)) return;
        }
      } finally {
        socket.close();
      }
    },

    /** The first 1,000 events as a saved history. It is cut up as text: parsing would turn `1.0` into `1`. */
    async lines() {
      const page = await (await expectOk('/v1/events?limit=1000')).text();
      const entries = page.slice('{"events":['.length, page.lastIndexOf('],"cursor":'));
      return `${entries.replaceAll('},{"seq":', '}\n{"seq":')}\n`;
    },

    /** Runs `cellctl apply` on a manifest or its text, and returns the formation's id. */
    async apply(manifest: object | string) {
      const { code, stdout, stderr } = await cellctl('apply', '-f', await save(manifest));
      const name = /^formation\/(\S+) created/.exec(stdout)?.[1];
      if (code !== 0 || !name) throw new Error(`cellctl apply exited ${code}: ${stdout}${stderr}`);
      return (await get<{ id: string }>(`/v1/formations/by-name/${name}`)).id;
    },

    async setFormationStatus(id: string, state: FormationState, { reason, failedCells }: StatusDetails = {}) {
      await expectOk(`/v1/formations/${id}/status`, { state, reason, failed_cells: failedCells });
    },

    /** Runs the real supervisor to its end. It exits non-zero when the cell fails. */
    async runCell(cell: CellOptions) {
      const env = { NATS_URL: broker.url, CELL_OS_JSONL_EVENTS: jsonlPath, ...environmentOf(cell) };
      const program = cell.isLossy ? 'lossy-supervisor' : 'cellos-supervisor';
      return run(program, [await save(specOf(cell))], env);
    },

    /** Runs the projector on a file of bare events, with a key file. */
    project: (path: string, keysPath: string) =>
      run('cellos-projector', [path], { CELLOS_EVENT_VERIFY_KEYS_PATH: keysPath }),

    async stop() {
      stopping.abort();
      await server.kill();
      await link?.close();
      await broker.kill();
      await rm(home, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
