import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import type { Engine } from '../engine.ts';
import { SMALL } from '../testing/contexts.ts';
import { Network, settled, statesOf, until } from '../testing/network.ts';

// The clock is fake, so the times below are the engine's own and not the machine's.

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

const note = (count = 1) => {
  for (let n = 0; n < count; n++) network.cellos.publish({ id: crypto.randomUUID(), type: 'note' });
};
const run = (cellId: string, options = {}) => {
  for (const event of runEvents({ cellId, ...options })) network.cellos.publish(event);
};
const isLive = () => engine.status().connection === 'live';
const asked = (part: string) => network.requests.filter((request) => request.includes(part));

async function start(limits = SMALL) {
  engine = network.start(limits);
  await settled(engine, network);
}

test('formations are read before cells, and the stream follows from their cursor', async () => {
  note(3);
  await start();
  expect(asked('/v1/').slice(0, 2)).toEqual(['/v1/formations', '/v1/cells']);
  expect(asked('/ws/')).toEqual(['ws://proxy/ws/events?since=3']);
});

test.each([100, 3000, 30_000])(
  'after %i ms down, it resumes from the last seq within 2 s',
  async (downtime) => {
    await start();
    note(5);
    await settled(engine, network);
    network.isDown = true;
    network.drop();
    note(2);
    await vi.advanceTimersByTimeAsync(downtime);
    expect(engine.status()).toMatchObject({
      connection: 'reconnecting',
      seq: 5,
      currentAt: expect.any(Number),
    });
    network.isDown = false;
    expect(await settled(engine, network)).toBeLessThan(2000);
    expect(asked('/ws/').at(-1)).toBe('ws://proxy/ws/events?since=5');
    expect(engine.status()).toMatchObject({ events: 7, gapCount: 0, fault: undefined });
  },
);

test('a silent link is not live within 15 s, and recovers', async () => {
  note();
  await start();
  network.hang();
  network.isDown = true;
  expect(await until(() => !isLive())).toBeLessThan(15_000);
  network.isDown = false;
  await settled(engine, network);
});

test('a silent socket is replaced even while requests work', async () => {
  note();
  await start();
  network.hang();
  expect(await until(() => asked('/ws/').length === 2)).toBeLessThan(15_000);
});

test('a quiet, healthy stream is never flagged', async () => {
  note();
  await start();
  await expect(until(() => !isLive(), 300_000)).rejects.toThrow('Still false');
  expect(asked('/ws/')).toHaveLength(1);
});

test('waking from sleep checks at once', async () => {
  note();
  await start();
  network.hang();
  vi.setSystemTime(Date.now() + 3_600_000);
  engine.wake();
  expect(engine.status().connection).toBe('reconnecting');
  expect(await settled(engine, network)).toBeLessThan(1000);
});

test('coming online opens a new stream at once', async () => {
  note();
  await start();
  network.hang();
  note();
  engine.connect();
  expect(await settled(engine, network)).toBeLessThan(1000);
});

test('unreadable frames are counted, and spoil nothing', async () => {
  note();
  await start();
  network.send(new ArrayBuffer(4));
  network.send('\x1e{"seq":\x1e{"seq":2,"event":{"type":"a"}}\x1e{"seq":-1,"event":{}}\x1e{"seq":3}\x1e[]');
  expect(engine.status()).toMatchObject({ connection: 'live', seq: 2, events: 2, unreadableFrames: 5 });
});

test('a cursor older than retention gives one gap and one resync', async () => {
  run('old', { ending: 'running' });
  await start();
  const from = network.cellos.stream.lastSeq + 1;
  network.drop();
  run('unseen');
  const to = network.cellos.stream.lastSeq;
  network.cellos.stream.trim(to + 1);
  await settled(engine, network);
  await vi.advanceTimersByTimeAsync(120_000);
  expect(engine.status().latestGaps).toEqual([{ from, to }]);
  expect(await statesOf(engine, 'cells')).toEqual({ old: 'running', unseen: 'succeeded' });
  expect(asked('/ws/')).toHaveLength(2);
  expect(asked('/v1/cells')).toHaveLength(2);
});

test.each([true, false])(
  'a snapshot cursor left over from a recreated stream hides no event (the broker waits for it: %s)',
  async (waitsForSince) => {
    note(2);
    network.cellos.projection.cursor = 500;
    network.broker.waitsForSince = waitsForSince;
    await start();
    for (const seq of [3, 4, 5]) {
      note();
      await vi.advanceTimersByTimeAsync(100);
      expect(engine.status()).toMatchObject({ connection: 'live', seq, events: seq, gapCount: 0 });
    }
  },
);

test('recent history loads by itself, and the rest on request, up to the window', async () => {
  note(100);
  await start({ ...SMALL, recentEvents: 25, events: 60 });
  expect(engine.status()).toMatchObject({ events: 25, first: { seq: 76 }, history: { older: 75 } });
  engine.loadAll();
  await until(() => engine.status().events > 25);
  await settled(engine, network);
  expect(engine.status()).toMatchObject({ events: 60, first: { seq: 41 }, history: { isWindowFull: true } });
});

test('loading can be cancelled and taken up again', async () => {
  note(200);
  await start({ ...SMALL, recentEvents: 5 });
  network.delays = [50];
  engine.loadAll();
  await until(() => engine.status().events > 5);
  engine.cancelLoading();
  const { events } = engine.status();
  await vi.advanceTimersByTimeAsync(5000);
  expect(engine.status()).toMatchObject({ events, history: { loading: undefined, older: 200 - events } });
  engine.loadAll();
  await settled(engine, network);
  expect(engine.status()).toMatchObject({ events: 200, gapCount: 0 });
});

test.each([{ events: 40 }, { bytes: 15_000 }])(
  'past the window of %o the oldest leave and the state stays',
  async (window) => {
    await start({ ...SMALL, ...window, cells: 5 });
    run('long-lived', { ending: 'running' });
    for (let n = 0; n < 30; n++) {
      run(`job-${n}`, { exitCode: n % 2 });
      await settled(engine, network);
    }
    const { events, first, seq, droppedCells } = engine.status();
    expect(events).toBeLessThanOrEqual(40);
    expect(first?.seq).toBe(seq - events + 1);
    const states = await statesOf(engine, 'cells');
    expect(states).toMatchObject({ 'long-lived': 'running', 'job-28': 'succeeded', 'job-29': 'failed' });
    expect(Object.keys(states).length).toBeLessThanOrEqual(7);
    expect(droppedCells).toBe(31 - Object.keys(states).length);
  },
);
