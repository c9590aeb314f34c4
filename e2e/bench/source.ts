import { setTimeout as sleep } from 'node:timers/promises';
import { Cellos } from '../../proxy/demo/cellos.ts';
import { runEvents } from '../../proxy/demo/events.ts';
import { Random } from '../../proxy/demo/fleet/random.ts';
import { Projection } from '../../proxy/demo/projection.ts';
import { startServer } from '../../proxy/demo/server.ts';
import { signed } from '../../proxy/demo/sinks.ts';

export const now = () => performance.timeOrigin + performance.now();

const JOBS = ['build', 'test', 'lint', 'embed', 'crawl', 'render', 'deploy', 'agent-task'] as const;
const TENANTS = ['acme', 'globex', 'initech', 'umbrella', 'hooli'] as const;
const SOURCES = [
  'cellos-supervisor',
  'principal://operator/alice',
  'principal://operator/bob/delegate/agent-7?scope=tool:apply,tool:get',
  'principal://platform/scheduler',
] as const;
const AT_ONCE = 200;

/** Whole runs of `cells` cells, 200 at a time: real-shaped, with fresh ids, and one in twenty failing. */
function* variedEvents(cells: number): Generator<string, never> {
  const random = new Random(1);
  const startedAt = Date.now() - 6 * 3_600_000;
  let runs = 0;
  const newRun = () => {
    const n = runs++;
    const job = JOBS[(n % cells) % JOBS.length];
    const source = random.pick(SOURCES);
    const events = runEvents({
      cellId: `${job}-${n % cells}`,
      runId: `run-${random.hex()}`,
      at: startedAt + n * 50,
      durationMs: random.between(200, 9000),
      argv: [`/usr/bin/${job}`, '--shard', String(random.between(0, 5000))],
      exitCode: random.chance(0.04) ? random.between(1, 4) : 0,
      ending: random.chance(0.01) ? random.pick(['oom', 'ttl', 'forced']) : undefined,
      stub: random.chance(0.5),
      secret: random.chance(0.1) ? { name: 'API_KEY', delivery: 'env' } : undefined,
      artifact: random.chance(0.1) ? { name: `report-${n}.tar` } : undefined,
      correlation: { tenantId: random.pick(TENANTS) },
      newId: random.uuid,
    }).map((event) => ({ ...event, source }));
    return n % 200 === 199 ? events.map(signed) : events;
  };
  const running = Array.from({ length: AT_ONCE }, newRun);
  for (;;) {
    const lane = random.between(0, AT_ONCE);
    if (running[lane].length === 0) running[lane] = newRun();
    yield JSON.stringify(running[lane].shift());
  }
}

export type Source = Awaited<ReturnType<typeof startSource>>;

/** The simulated server, with varied events on tap. */
export async function startSource(cells: number) {
  const cellos = new Cellos();
  const server = await startServer({}, cellos);
  const events = variedEvents(cells);
  const { stream } = cellos;
  const take = (count: number) => Array.from({ length: count }, () => events.next().value);
  return {
    ...server,

    fill(count: number) {
      for (let n = 0; n < count; n++) server.publish(events.next().value);
    },

    fillUntilCells(count: number) {
      while (cellos.projection.cells.size < count) server.publish(events.next().value);
    },

    /** The size of the newest `count` events' frames. */
    wireBytes: (count: number) =>
      stream.read(stream.lastSeq - count, count).reduce((sum, { frame }) => sum + frame.length, 0),

    /**
     * Sends at a steady rate, and gives the time at which each event was sent. The snapshots are left
     * as they are: a real server does not keep them on the browser's cores.
     */
    async flow(perSecond: number, seconds: number) {
      const texts = take(perSecond * seconds);
      const sent = new Map<number, number>();
      const startedAt = now();
      while (sent.size < texts.length) {
        const due = Math.min(texts.length, Math.ceil(((now() - startedAt) / 1000) * perSecond));
        while (sent.size < due) sent.set(stream.append(texts[sent.size]), now());
        await sleep(3);
      }
      return sent;
    },

    /** Hides the newest `count` events, and all that the snapshots know, until `send` lets them go at once. */
    async asBurst<Result>(count: number, receive: (send: () => number) => Promise<Result>) {
      const { projection } = cellos;
      const since = stream.lastSeq - count;
      const watchers: (() => void)[] = [];
      let isSent = false;
      cellos.projection = Object.assign(new Projection(), { cursor: since });
      Object.defineProperty(stream, 'lastSeq', {
        configurable: true,
        get: () => (isSent ? since + count : since),
      });
      const { read, watch } = stream;
      // No history behind the burst, or loading it would be measured too.
      stream.read = (after, limit) => (isSent ? read.call(stream, Math.max(after, since), limit) : []);
      stream.watch = (watcher) => {
        watchers.push(watcher);
        return watch.call(stream, watcher);
      };
      try {
        return await receive(() => {
          isSent = true;
          for (const watcher of watchers) watcher();
          return now();
        });
      } finally {
        cellos.projection = projection;
        for (const name of ['lastSeq', 'read', 'watch']) delete stream[name];
      }
    },
  };
}
