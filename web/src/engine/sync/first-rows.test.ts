import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { runEvents } from '../../../../demo/events.ts';
import type { Engine } from '../engine.ts';
import { SMALL } from '../testing/contexts.ts';
import { loadedLines, Network, settled, statesOf, until } from '../testing/network.ts';
import { CellListReader } from './cell-list.ts';

let network: Network;
let engine: Engine | undefined;

beforeEach(() => {
  vi.useFakeTimers();
  network = new Network();
});
afterEach(() => {
  engine?.stop();
  vi.useRealTimers();
});

function run(from: number, to: number) {
  for (let n = from; n <= to; n++)
    for (const event of runEvents({ cellId: `cell-${n}`, at: Date.now() - 1e6 + n * 100 }))
      network.cellos.publish(event);
}
const newestSeq = async () =>
  (await engine.ask('events', { q: '', offset: 0, limit: 1 }, { at: undefined, isUtc: true })).rows[0]?.seq;
const listed = (n: number) => ({
  id: `c},{"${n}`,
  state: 'destroyed',
  destroyed_at: new Date(n * 1000).toISOString(),
  more: [{}, {}],
});

test.each([
  ['a list', (cells) => JSON.stringify(cells)],
  ['a wrapped list', (cells) => JSON.stringify({ cells, next: null })],
  ['an indented list', (cells) => JSON.stringify(cells, null, 2)],
])('of %s that comes in pieces, the newest cells are kept, and those that are known', (_, spell) => {
  const text = spell(Array.from({ length: 9000 }, (_, n) => listed((n * 7) % 9000)));
  const reader = new CellListReader({ most: 1000, isKnown: (id) => id === listed(3).id });
  for (let at = 0; at < text.length; at += 3001) reader.add(text.slice(at, at + 3001));
  const { cells, leftOut } = reader.end();
  const wanted = [3, ...Array.from({ length: 1000 }, (_, n) => 8000 + n)];
  expect(cells.map(({ id }) => id).sort()).toEqual(wanted.map((n) => listed(n).id).sort());
  expect(leftOut).toBe(7999);
});

test('the events are shown while the list of cells is on its way, and the page says so', async () => {
  run(1, 30);
  network.slowList = 5000;
  engine = network.start({ ...SMALL, recentEvents: 20, cells: 10 });
  expect(await settled(engine, network)).toBeLessThan(1500);
  expect(engine.status().isListing).toBe(true);
  expect(Object.keys(await statesOf(engine, 'cells'))).toContain('cell-30');
  await until(() => !engine.status().isListing);
  expect(Object.keys(await statesOf(engine, 'cells'))).toHaveLength(10);
  expect(engine.status().droppedCells).toBe(20);
});

test('behind a stalled snapshot the end is shown first, and then nothing is missing', async () => {
  run(1, 200);
  const { lastSeq } = network.cellos.stream;
  network.cellos.projection.cursor = 20;
  network.socketPace = 5;
  network.delays = [20];
  engine = network.start();
  expect(await until(() => engine.status().unfilled > 0)).toBeLessThan(600);
  expect(await newestSeq()).toBe(lastSeq);
  // Nor did it wait behind older history, whose reading begins with the oldest event.
  const endAt = network.requests.indexOf(`/v1/events?since=${lastSeq - 5}&limit=10`);
  expect(endAt).toBeGreaterThan(0);
  expect(network.requests.slice(0, endAt)).not.toContainEqual(expect.stringContaining('/v1/events?since=0&'));
  expect(engine.status()).toMatchObject({ fault: undefined, connection: expect.not.stringMatching('live') });
  await settled(engine, network);
  expect(engine.status()).toMatchObject({ events: lastSeq, unfilled: 0, gapCount: 0 });
  expect(network.requests.filter((path) => path === '/v1/cells')).toHaveLength(1);
});

test.each([
  ['whole', () => {}],
  ['with a frame withheld', () => network.withheld.add(3000)],
  ['with a cut', () => setTimeout(() => network.drop(), 350)],
])('a burst that comes %s is taken in once, and in order', async (_, disturb) => {
  engine = network.start({ ...SMALL, segmentEvents: 500, pageEvents: 1000 });
  await settled(engine, network);
  network.socketPace = 1000;
  run(1, 30);
  await settled(engine, network);
  run(31, 500);
  disturb();
  await settled(engine, network);
  const frames = network.framesAfter(0, Infinity).map(({ frame }) => JSON.parse(String(frame)));
  expect((await loadedLines(engine)).map((line) => JSON.parse(line))).toEqual(frames);
  expect(new Set(Object.values(await statesOf(engine, 'cells')))).toEqual(new Set(['succeeded']));
});
