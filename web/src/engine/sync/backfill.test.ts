import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { heldLines, Network, settled } from '../testing/network.ts';
import { SMALL } from '../testing/scenes.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function load(delays: number[]) {
  const network = new Network();
  network.delays = delays;
  for (let n = 0; n < 300; n++) network.cellos.publish({ id: String(n), type: 'note' });
  const engine = network.start({ ...SMALL, events: 1000, recentEvents: 1000, pageEvents: 11 });
  const ms = await settled(engine, network);
  engine.stop();
  const seqs = (await heldLines(engine)).map((line) => JSON.parse(line).seq);
  return { ms, seqs, pages: network.requests.filter((path) => /limit=1[01]$/.test(path)) };
}

test('thirty pages take ten round trips, three at a time', async () => {
  const { ms, pages } = await load([500]);
  expect(pages).toHaveLength(30);
  // A round trip is a second, and connecting takes a few.
  expect(ms).toBeGreaterThan(10_000);
  expect(ms).toBeLessThan(17_000);
});

test('pages that arrive out of order are each fetched once, and held in order', async () => {
  const { seqs, pages } = await load([900, 1, 40, 300, 2]);
  expect(seqs).toEqual(Array.from({ length: 300 }, (_, n) => n + 1));
  expect(pages).toHaveLength(30);
});
