import { setTimeout as sleep } from 'node:timers/promises';
import { Cellos } from '../../demo/cellos.ts';
import { Projection } from '../../demo/projection.ts';
import { startServer } from '../../demo/server.ts';
import { inTurn, realFleet } from './real-fleet.ts';

export const now = () => performance.timeOrigin + performance.now();

export type Source = Awaited<ReturnType<typeof startSource>>;

/** The simulated server, with `events` on tap. */
async function startSource(events: Iterator<string, never> = inTurn(realFleet())) {
  const cellos = new Cellos();
  const server = await startServer({}, cellos);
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

    listedCells: () => cellos.projection.cells.values(),

    stallCursorAt(seq: number) {
      cellos.projection.cursor = seq;
    },

    /** Leaves the snapshots with no event behind them but the last. */
    keepOnlySnapshots: () => stream.trim(stream.lastSeq),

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

/** A source that already has `count` events, for as long as `use` takes. */
export async function withSource<Result>(
  count: number,
  use: (source: Source) => Promise<Result>,
  events?: Iterator<string, never>,
): Promise<Result> {
  const source = await startSource(events);
  try {
    source.fill(count);
    return await use(source);
  } finally {
    await source.close();
  }
}
