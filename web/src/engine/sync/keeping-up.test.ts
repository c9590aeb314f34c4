import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import type { Engine } from '../engine.ts';
import { LIMITS } from '../log/limits.ts';
import { Network, settled, until } from '../testing/network.ts';
import { MS } from './timings.ts';

const NOW = { at: undefined, isUtc: true };
const ROWS = { offset: 0, limit: 10 };
let network: Network;
let engine: Engine;

beforeEach(() => {
  vi.useFakeTimers();
  network = new Network();
});

afterEach(() => {
  engine.stop();
  vi.useRealTimers();
});

const note = (count: number, time = Date.now()) => {
  for (let n = 0; n < count; n++) network.cellos.publish({ id: n, time: new Date(time).toISOString() });
};

test.each([-600_000, 600_000, -86_400_000])(
  'ages follow a server clock that is %i ms ahead',
  async (offset) => {
    network.clockOffset = offset;
    note(3, Date.now() + offset - 360_000);
    const run = runEvents({ cellId: 'young', at: Date.now() + offset - 3000, ending: 'running' });
    for (const event of run) network.cellos.publish(event);
    engine = network.start();
    await settled(engine, network);
    expect(Math.abs(engine.status().clockOffset - offset)).toBeLessThan(1000);
    expect(Math.abs((await engine.ask('summary', undefined, NOW)).now - Date.now() - offset)).toBeLessThan(
      1000,
    );
    expect(await engine.ask('events', { q: 'time:>-5m', ...ROWS }, NOW)).toMatchObject({ total: run.length });

    network.clockOffset = 0;
    await until(() => engine.status().clockOffset === 0, MS.poll + MS.tick);
  },
);

test('a snapshot cursor far behind the stream is never live, and says how far', async () => {
  note(3000, Date.now() - 3_600_000);
  network.cellos.projection.cursor = 500;
  network.socketPace = 50;
  engine = network.start(LIMITS);
  await until(() => engine.status().isCatchingUp);
  expect(engine.status().currentAt).toBeLessThan(Date.now() - 3_500_000);
  await until(() => {
    const { connection, seq, behind } = engine.status();
    expect([connection, behind]).toEqual([seq < 3000 ? 'reconnecting' : 'live', 3000 - seq]);
    return seq === 3000;
  });
});

test('a socket that falls behind a burst is catching up', async () => {
  note(1);
  network.socketPace = 100;
  engine = network.start(LIMITS);
  await settled(engine, network);
  note(10_000);
  expect(await until(() => engine.status().isCatchingUp)).toBeLessThan(5000);
  expect(engine.status().behind).toBe(10_001 - engine.status().seq);
  await settled(engine, network);
});

test('messages at the end that are never served leave nothing to catch up with', async () => {
  note(1);
  for (let n = 0; n < 200; n++) network.cellos.publish('not JSON');
  network.cellos.projection.cursor = 1;
  engine = network.start();
  await vi.advanceTimersByTimeAsync(3000);
  expect(engine.status().connection).toBe('live');
});

test('the page waits for a slow server as long as --timeout, asking once', async () => {
  note(1);
  Object.assign(network, { timeoutMs: 120_000, slowness: 100_000 });
  engine = network.start();
  await until(() => engine.status().fault?.cause === 'No answer for 1 min');
  await until(() => engine.status().connection === 'live', 420_000);
  const asked = network.requests.filter((path) => /formations|ws\//.test(path));
  expect(asked.slice(0, 2)).toEqual(['/v1/formations', 'ws://proxy/ws/events?since=1']);
});

test('a request that outlasts --timeout is made again', async () => {
  network.slowness = 1e9;
  engine = network.start();
  const waited = await until(() => network.requests.filter((path) => path === '/v1/formations').length === 2);
  expect(waited).toBeGreaterThan(20_000);
  expect(waited).toBeLessThan(35_000);
});
