import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import type { Engine } from '../engine.ts';
import { TASKS } from '../intake/packing.ts';
import { LIMITS } from '../log/limits.ts';
import { LongStream } from '../testing/long-stream.ts';
import { loadedLines, Network, settled, until } from '../testing/network.ts';

/** Chunks of 240 events, and then of 800. */
const HUNDREDTH = { ...LIMITS, pageEvents: 10, segmentEvents: 30, recentEvents: 100 };
let engine: Engine;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  engine.stop();
  vi.clearAllTimers();
  vi.useRealTimers();
});

async function open(length: number, alter?: LongStream['alter'], limits = HUNDREDTH) {
  const stream = new LongStream(length);
  if (alter) stream.alter = alter;
  const network = Object.assign(new Network(), { cellos: stream.cellos });
  engine = network.start(limits);
  await settled(engine, network);
  network.delays = [30];
  return { stream, network };
}

const heldSeqs = async () => (await loadedLines(engine)).map((line) => JSON.parse(line).seq);
const seqsFrom = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, n) => from + n);
const loaded = () => until(() => !engine.status().history?.loading, 600_000);

test('through cuts, junk and moving retention, every event that the server keeps is loaded once', {
  tags: ['property'],
}, async () => {
  const trouble = fc.record({
    junk: fc.array(fc.record({ from: fc.nat(1990), length: fc.nat(300) }), { maxLength: 3 }),
    cut: fc.option(fc.record({ after: fc.integer({ min: 70, max: 900 }), isClean: fc.boolean() })),
    trim: fc.record({ to: fc.nat(1500), afterMs: fc.nat(600) }),
  });
  await fc.assert(
    fc.asyncProperty(trouble, async ({ junk, cut, trim }) => {
      const isJunk = (seq: number) =>
        seq < 2000 && junk.some(({ from, length }) => seq > from && seq <= from + length);
      const { stream, network } = await open(2000, (seq, text) => (isJunk(seq) ? null : text));
      network.cutRanges = cut ?? undefined;
      engine.loadAll();
      await vi.advanceTimersByTimeAsync(trim.afterMs);
      stream.trim(trim.to);
      // A socket that is always cut within the junk never gets past it.
      await vi.advanceTimersByTimeAsync(20_000);
      network.cutRanges = undefined;
      await loaded();

      const held = await heldSeqs();
      const kept = seqsFrom(Math.max(1, trim.to), 2000).filter((seq) => !isJunk(seq));
      expect(held.filter((seq) => seq >= trim.to)).toEqual(kept);
      expect(new Set(held).size).toBe(held.length);
      const jumps = held.filter((seq, at) => at > 0 && seq > held[at - 1] + 1);
      expect(engine.status()).toMatchObject({ gapCount: jumps.length, history: { older: 0 } });
      engine.stop();
    }),
    seeded(18, 40),
  );
});

test('a range that is cut goes on from where it had got to', async () => {
  const { stream, network } = await open(1100);
  network.cutRanges = { after: 200, isClean: false };
  stream.served = 0;
  engine.loadAll();
  await until(() => engine.status().history?.fault?.kind === 'proxy');
  await loaded();
  expect(await heldSeqs()).toEqual(seqsFrom(1, 1100));
  // Each cut loses only the block that it fell in.
  expect(stream.served).toBeLessThan(1250);
});

test('a block that a helper took with it as it died is fetched again', async () => {
  await open(1100);
  const { packFrames } = TASKS;
  const packing = vi.spyOn(TASKS, 'packFrames').mockImplementationOnce(packFrames);
  packing.mockImplementationOnce((bytes, ...rest) => {
    structuredClone(bytes, { transfer: [bytes.buffer] });
    return packFrames(bytes, ...rest);
  });
  engine.loadAll();
  await loaded();
  expect(packing).toHaveNthReturnedWith(2, undefined);
  packing.mockRestore();
  expect([await heldSeqs(), engine.status().gapCount]).toEqual([seqsFrom(1, 1100), 0]);
});

test.each([100, 250])(
  'a stream that is recreated %i ms into a range is not mixed with the old',
  async (ms) => {
    const { network } = await open(2000);
    const next = new LongStream(2000);
    next.alter = (_, text) => text.replaceAll('job-', 'new-');
    engine.loadAll();
    await vi.advanceTimersByTimeAsync(ms);
    network.hang();
    network.cellos = next.cellos;
    const count = async (q: string) =>
      (await engine.ask('events', { q, offset: 0, limit: 1 }, { at: undefined, isUtc: true })).total;
    while (engine.status().restartedAt === undefined) {
      expect(await count('cell:new-*')).toBe(0);
      await vi.advanceTimersByTimeAsync(50);
    }
    await settled(engine, network);
    expect([await count('cell:job-*'), await count('cell:new-*')]).toEqual([0, 100]);
  },
);

test('large events are read in smaller chunks, and the newest fill the window', async () => {
  const large = (_: number, text: string) => text.replace('{', `{"pad":"${'x'.repeat(5000)}",`);
  await open(2000, large, { ...HUNDREDTH, bytes: 3_000_000 });
  engine.loadAll();
  await loaded();
  const { events, history } = engine.status();
  expect(history?.isWindowFull).toBe(true);
  expect(events).toBeGreaterThan(480);
  expect(await heldSeqs()).toEqual(seqsFrom(2001 - events, 2000));
});
