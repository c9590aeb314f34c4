import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import type { Engine } from '../engine.ts';
import { LIMITS } from '../log/limits.ts';
import { LongStream } from '../testing/long-stream.ts';
import { Network, settled, until } from '../testing/network.ts';

let stream: LongStream;
let network: Network;
let engine: Engine;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  engine.stop();
  vi.clearAllTimers();
  vi.useRealTimers();
});

function serve(length: number, settings: Partial<Network> = {}) {
  stream = new LongStream(length);
  network = Object.assign(new Network(), { cellos: stream.cellos }, settings);
}

async function open(limits = LIMITS) {
  engine = network.start(limits);
  await settled(engine, network);
}

const pass = (milliseconds: number) => vi.advanceTimersByTimeAsync(milliseconds);
const note = () => network.cellos.publish({ id: crypto.randomUUID(), type: 'note' });
const isLive = () => engine.status().connection === 'live';

describe('a socket that jumps within a range', () => {
  test.each([0, 1, 1024, 3000, 5300])('%i events in leaves no gap', async (after) => {
    serve(6000, { jumps: [{ after, by: 200 }] });
    await open();
    expect(engine.status()).toMatchObject({ events: 6000, gapCount: 0 });
  });

  test('leaves none in an old moment or a search', async () => {
    serve(20_000);
    await open({ ...LIMITS, pageEvents: 100, segmentEvents: 100, recentEvents: 500 });
    network.jumps = [{ after: 700, by: 200 }];
    engine.visit({ at: 5000 });
    await until(() => engine.status().past.shown !== undefined);
    expect(engine.status().past.shown).toMatchObject({ events: 2101, gaps: [] });
    network.jumps = [{ after: 700, by: 500 }];
    engine.visit({ filter: { q: 'data.exitCode:2', isUtc: true, of: 'events' } });
    engine.searchHistory('search');
    await until(() => engine.status().past.search?.state === 'done');
    expect(engine.status().past.search.found).toBe(49);
  });

  test('leaves a gap once the server was asked for just that range, and had nothing', async () => {
    serve(6000);
    stream.alter = (seq, text) => (seq > 3000 && seq <= 3010 ? null : text);
    await open();
    expect(engine.status().latestGaps).toEqual([{ from: 3001, to: 3010 }]);
    expect(network.requests).toContainEqual(expect.stringContaining('/v1/events?since=3000&'));
  });

  test('is asked about with one page for each of a few jumps, and is not read again', async () => {
    serve(20_000);
    stream.alter = (seq, text) => (seq % 6000 === 0 ? null : text);
    await open();
    expect(engine.status()).toMatchObject({ events: 19_997, gapCount: 3 });
    expect(network.requests.filter((path) => path.startsWith('/console/events'))).toHaveLength(1);
    for (const seq of [6000, 12_000, 18_000])
      expect(network.requests).toContainEqual(expect.stringContaining(`/v1/events?since=${seq - 1}&`));
  });

  test.each([7, 500])('at one message in %i that is not JSON costs few requests', async (every) => {
    serve(20_000);
    stream.alter = (seq, text) => (seq % every === 3 ? null : text);
    await open();
    const junk = Math.ceil((20_000 - 2) / every);
    expect(engine.status()).toMatchObject({ events: 20_000 - junk, gapCount: junk });
    expect(network.broker.consumersMade).toBeLessThanOrEqual(12);
  });
});

test('events that the live socket jumped over are no gap while they cannot be fetched', async () => {
  serve(10);
  await open();
  network.hasEventsRoute = false;
  network.withheld.add(note());
  note();
  await pass(30_000);
  expect(engine.status()).toMatchObject({ connection: 'reconnecting', seq: 10, unfilled: 1, gapCount: 0 });
  network.hasEventsRoute = true;
  await settled(engine, network);
  expect(engine.status()).toMatchObject({ events: 12, gapCount: 0 });
});

test('a million events that were purged during an outage are one gap, for few requests', async () => {
  serve(10);
  await open();
  network.drop();
  const { broker } = network;
  stream = new LongStream(1_000_020);
  stream.trim(1_000_011);
  network.cellos = stream.cellos;
  const before = broker.consumersMade;
  await settled(engine, network);
  expect(engine.status()).toMatchObject({ events: 20, latestGaps: [{ from: 11, to: 1_000_010 }] });
  expect(broker.consumersMade - before).toBeLessThanOrEqual(10);
});

test('history loads although the stream ends in more than a page of messages that are not JSON', async () => {
  serve(5000);
  stream.alter = (seq, text) => (seq > 3000 ? null : text);
  await open();
  expect(engine.status()).toMatchObject({ events: 3000, latestGaps: [{ from: 3001, to: 5000 }] });
});

test('a new stream is noticed although it has no event at the cursor', async () => {
  serve(10);
  await open();
  network.recreate();
  for (let seq = 1; seq <= 12; seq++) network.cellos.publish(seq === 10 ? 'not JSON' : { type: 'new' });
  await settled(engine, network);
  expect(engine.status()).toMatchObject({ restartedAt: expect.any(Number), events: 11 });
});

test('behind a gateway that allows one socket, history comes in pages', async () => {
  serve(30_000, { allowsOneSocket: true });
  engine = network.start(LIMITS);
  expect(await settled(engine, network)).toBeLessThan(5000);
  expect(engine.status()).toMatchObject({ events: 30_000, gapCount: 0 });
  expect(network.broker.consumersMade).toBeLessThan(36);
});

test('behind that gateway, a page that a slow broker left empty is asked for again', async () => {
  serve(6000, { allowsOneSocket: true });
  const read = stream.read.bind(stream);
  let isSlow = true;
  stream.read = (since, limit) => {
    if (!isSlow || since < 1000 || since > 4000) return read(since, limit);
    isSlow = false;
    return [];
  };
  await open();
  expect([isSlow, engine.status().events, engine.status().gapCount]).toEqual([false, 6000, 0]);
});

test('sockets whose first frame takes 7 s are waited for, under load', async () => {
  serve(6000, { firstFrameMs: 7000 });
  const load = setInterval(note, 200);
  engine = network.start(LIMITS);
  await pass(30_000);
  clearInterval(load);
  await settled(engine, network);
  expect(engine.status().events).toBe(stream.lastSeq);
  expect(network.requests.filter((path) => path.includes('/ws/')).length).toBeLessThanOrEqual(2);
});

test.each([50, 300, 1000])(
  'after 40 flicks of %i ms, a moment takes at most three times as long as a fresh one',
  async (dwellMs) => {
    serve(1_000_000);
    await open({ ...LIMITS, pageEvents: 100, segmentEvents: 100, recentEvents: 500 });
    network.delays = [40];
    const reach = (seq: number) => {
      engine.visit({ time: stream.timeOf(seq) });
      return until(() => engine.status().past.shown?.last.seq === seq + 100);
    };
    const fresh = await reach(990_000);
    for (let flick = 1; flick <= 40; flick++) {
      engine.visit({ time: stream.timeOf(flick * 23_000) });
      await pass(dwellMs * (1 + (flick % 3) / 10));
    }
    expect(await reach(12_345)).toBeLessThanOrEqual(3 * fresh);
  },
);

describe('a busy stream that falls silent', () => {
  async function busy() {
    serve(10);
    // Just after a poll, so that the next is far off.
    vi.setSystemTime(Math.ceil(Date.now() / 16_000) * 16_000);
    await open();
    const load = setInterval(note, 300);
    await pass(4000);
    network.stall();
    return load;
  }

  test.each([
    ['has more', {}],
    ['has lost its broker', { hasEventsRoute: false }],
    ['does not answer', { slowness: 15_000 }],
  ])('is not live within 5 s if the server %s', async (_, trouble) => {
    await busy();
    Object.assign(network, trouble);
    expect(await until(() => !isLive())).toBeLessThanOrEqual(5000);
    Object.assign(network, { hasEventsRoute: true, slowness: 0 });
    await until(isLive);
  });

  test('is still watched when its publishers were held up too', async () => {
    clearInterval(await busy());
    await pass(4000);
    setInterval(note, 300);
    expect(await until(() => !isLive())).toBeLessThanOrEqual(5000);
  });

  test('is still watched on a new socket', async () => {
    clearInterval(await busy());
    engine.connect();
    await until(isLive);
    network.stall();
    note();
    expect(await until(() => !isLive())).toBeLessThanOrEqual(5000);
  });

  test('stays live if nothing more was published', async () => {
    clearInterval(await busy());
    await expect(until(() => !isLive(), 60_000)).rejects.toThrow('Still false');
  });
});
