import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { historyRequestOf } from '../../client/history-request.ts';
import type { Engine } from '../engine.ts';
import { LIMITS } from '../log/limits.ts';
import { LongStream } from '../testing/long-stream.ts';
import { Network, settled, until } from '../testing/network.ts';

/** With 5,000 events, this asks as often as the real limits do with 500,000. */
const HUNDREDTH = { ...LIMITS, pageEvents: 10, segmentEvents: 100, recentEvents: 1000 };
let network: Network;
let engine: Engine;

beforeEach(() => {
  vi.useFakeTimers();
  network = Object.assign(new Network(), { cellos: new LongStream(5000).cellos });
});
afterEach(() => {
  engine.stop();
  vi.clearAllTimers();
  vi.useRealTimers();
});

const pass = (milliseconds: number) => vi.advanceTimersByTimeAsync(milliseconds);
const note = () => network.cellos.publish({ id: crypto.randomUUID(), type: 'note' });

async function open() {
  engine = network.start(HUNDREDTH);
  await settled(engine, network);
}

async function consumersFor(action: () => Promise<unknown>) {
  const before = network.broker.consumersMade;
  await action();
  return network.broker.consumersMade - before;
}

async function everySecond(seconds: number, action: () => unknown) {
  for (let second = 0; second < seconds; second++) {
    action();
    await pass(1000);
  }
}

test('a page load takes five', async () => {
  // Just after a poll, so that none falls within the load.
  vi.setSystemTime(Math.ceil(Date.now() / 16_000) * 16_000);
  expect(await consumersFor(open)).toBe(5);
  expect(engine.status().events).toBe(1000);
});

test.each(['a stream', 'a stream that ends in junk', 'an emptied stream'])(
  'a minute with no events on %s takes four',
  async (kind) => {
    await open();
    if (kind.includes('junk')) network.cellos.publish('not JSON');
    if (kind.includes('emptied')) network.cellos.stream.trim(5001);
    await pass(20_000);
    expect(await consumersFor(() => pass(60_000))).toBeLessThanOrEqual(4);
    expect(engine.status().connection).toBe('live');
  },
);

test('loading all, and searching all, each take under ten', async () => {
  await open();
  engine.visit(historyRequestOf('/events?q=data.exitCode:2', true));
  const search = () => {
    engine.searchHistory('search');
    return until(() => engine.status().past?.search?.state === 'done');
  };
  expect(await consumersFor(search)).toBeLessThan(10);
  const loadAll = () => {
    engine.loadAll();
    return until(() => engine.status().events === 5000);
  };
  expect(await consumersFor(loadAll)).toBeLessThan(10);
});

test('a reconnection takes two', async () => {
  await open();
  const reconnect = async () => {
    vi.setSystemTime(Math.ceil(Date.now() / 16_000) * 16_000);
    network.drop();
    note();
    await pass(5000);
  };
  expect(await consumersFor(reconnect)).toBe(2);
  expect(engine.status()).toMatchObject({ connection: 'live', seq: 5001 });
});

test.each([
  ['a socket that is cut every second', () => network.drop(), 90],
  ['a message that is not JSON every second', () => [network.cellos.publish('junk'), note()], 60],
  ['a new formation every second', () => network.cellos.createFormation({ name: 'f', members: [] }), 20],
  ['a thousand events a second', () => Array.from({ length: 1000 }, () => network.cellos.publish('0')), 45],
])('five minutes of %s take few', async (_, action, most) => {
  await open();
  expect(await consumersFor(() => everySecond(300, action))).toBeLessThanOrEqual(most);
  await settled(engine, network);
});

test('a full broker is said to be, is asked ever less often, and is recovered from', async () => {
  const { broker } = network;
  broker.maxConsumers = 0;
  engine = network.start(HUNDREDTH);
  await until(() => engine.status().fault?.kind === 'full');
  await pass(60_000);
  network.requests.length = 0;
  await pass(60_000);
  expect(engine.status()).toMatchObject({ connection: 'connecting', fault: { kind: 'full' } });
  expect(network.requests.filter((path) => path.includes('/events')).length).toBeLessThanOrEqual(4);
  broker.maxConsumers = 1000;
  expect(await settled(engine, network)).toBeLessThan(20_000);
  expect(engine.status()).toMatchObject({ events: 1000, fault: undefined, refusal: undefined });
});

test('a broker that fills up leaves the open socket in use', async () => {
  await open();
  const { broker } = network;
  broker.maxConsumers = 0;
  await until(() => engine.status().fault?.kind === 'full');
  note();
  engine.loadAll();
  await until(() => engine.status().history?.fault?.kind === 'full');
  expect(engine.status()).toMatchObject({ connection: 'live', seq: 5001, refusal: { kind: 'full' } });
  broker.maxConsumers = 1000;
  await until(() => engine.status().events === 5001);
  expect(network.requests.filter((path) => path.includes('/ws/'))).toHaveLength(1);
});
