import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { loadedLines, Network, settled, statesOf, until } from '../testing/network.ts';
import { Workload } from '../testing/workload.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const choices = fc.array(fc.nat(209), { minLength: 1, maxLength: 9 });
const FAULTS = [
  'none',
  'cut',
  'repeat',
  'jump',
  'junk',
  'hang',
  'down',
  'up',
  'no-pages',
  'recreate',
  'recreate-under-server',
  'full',
  'cut-ranges',
] as const;
const step = fc.record({
  fault: fc.constantFrom(...FAULTS),
  publish: choices,
  wait: fc.constantFrom(0, 1, 3, 10, 40, 200, 1500),
});
const schedule = fc.record({
  waitsForSince: fc.boolean(),
  /** Polls fall on round times. */
  startsAt: fc.nat(16_000),
  before: fc.array(fc.nat(209), { maxLength: 25 }),
  delays: fc.array(fc.constantFrom(0, 1, 5, 30, 300), { minLength: 1, maxLength: 5 }),
  steps: fc.array(step, { maxLength: 10 }),
});

/** The first formations are of the old stream, and the second try connects before the cells have come. */
const RECREATED_WHILE_LISTING = {
  waitsForSince: false,
  startsAt: 0,
  before: [],
  delays: [0, 0, 0, 0, 300],
  steps: [
    { fault: 'none', publish: [153], wait: 0 },
    { fault: 'none', publish: [0], wait: 3 },
    { fault: 'none', publish: [0], wait: 40 },
    { fault: 'recreate', publish: [0, 0], wait: 0 },
  ],
};

/** The server keeps the old stream's cursor, which the new stream reaches between the snapshots and the probe. */
const GROWN_TO_THE_OLD_CURSOR = {
  waitsForSince: false,
  startsAt: 0,
  before: [0, 0],
  delays: [300],
  steps: [
    { fault: 'none', publish: Array(14).fill(0), wait: 1500 },
    { fault: 'recreate-under-server', publish: [0, 0, 0, 0, 0, 0, 34, 0, 0, 0, 0, 0, 0, 0], wait: 1500 },
    { fault: 'none', publish: [0, 111], wait: 0 },
  ],
};

const linesOn = (network: Network) =>
  network
    .framesAfter(0)
    .map(({ seq, frame }) => `{"seq":${seq},${String(frame).slice(1, -`,"seq":${seq}}`.length)}}`);

test(
  'any mix of cuts, repeats, jumps and snapshot timings ends in the state of an unbroken run',
  { tags: ['property'] },
  async () => {
    await fc.assert(
      fc.asyncProperty(schedule, async ({ waitsForSince, startsAt, before, delays, steps }) => {
        vi.setSystemTime(Date.UTC(2026, 0) + startsAt);
        const network = new Network();
        const { broker } = network;
        broker.waitsForSince = waitsForSince;
        network.delays = delays;
        let workload = new Workload(network.cellos);
        for (const choice of before) workload.step(choice);
        const engine = network.start();
        try {
          for (const { fault, publish, wait } of steps) {
            const { lastSeq } = network.cellos.stream;
            if (fault === 'cut' || fault === 'down') network.drop();
            if (fault === 'down' || fault === 'up') network.isDown = fault === 'down';
            if (fault === 'no-pages' || fault === 'up') network.hasEventsRoute = fault === 'up';
            if (fault === 'full' || fault === 'up') broker.maxConsumers = fault === 'up' ? 1000 : 0;
            if (fault === 'cut-ranges') network.cutRanges = { after: 3, isClean: lastSeq % 2 === 0 };
            if (fault === 'hang') network.hang();
            if (fault === 'jump')
              for (const at of publish) network.withheld.add(lastSeq + 1 + (at % publish.length));
            if (fault === 'junk')
              network.send('\x1e{"seq":0,"event":{}}\x1e{"error":"x"}\x1enull\x1e{"seq":"9"\x1e');
            if (fault === 'repeat') {
              const old = network.framesAfter(Math.max(0, lastSeq - 6)).reverse();
              network.send(old.map(({ frame }) => `\x1e${frame}`).join(''));
            }
            if (fault.startsWith('recreate')) {
              const { cursor } = network.cellos.projection;
              network.recreate();
              // A server that keeps running never lowers its cursor.
              if (fault === 'recreate-under-server') network.cellos.projection.cursor = cursor;
              workload = new Workload(network.cellos);
            }
            for (const choice of publish) workload.step(choice);
            await vi.advanceTimersByTimeAsync(wait);
          }
          Object.assign(network, { isDown: false, hasEventsRoute: true, cutRanges: undefined });
          broker.maxConsumers = 1000;
          await settled(engine, network);
          // A new stream may end at the same seq as the old one, so let every check come due.
          await vi.advanceTimersByTimeAsync(20_000);
          // A gap that a failing route left is filled on a later try.
          await until(() => engine.status().gapCount === 0);
          await settled(engine, network);
          // Live means that the next event comes at once.
          workload.step(0);
          await vi.advanceTimersByTimeAsync(10);
          expect(engine.status().seq).toBe(network.cellos.stream.lastSeq);
          expect(await loadedLines(engine)).toEqual(linesOn(network));
          expect(await statesOf(engine, 'cells')).toEqual(workload.cells);
          expect(await statesOf(engine, 'formations')).toEqual(workload.formations);
        } finally {
          engine.stop();
          vi.clearAllTimers();
        }
      }),
      {
        ...seeded(20261220, process.env.CI ? 1000 : 250),
        examples: [[RECREATED_WHILE_LISTING], [GROWN_TO_THE_OLD_CURSOR]],
      },
    );
  },
  600_000,
);

test('the state at any seq equals a fresh replay up to it, however the events came', {
  tags: ['property'],
}, async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(209), { minLength: 20, maxLength: 60 }),
      fc.nat(60),
      async (all, split) => {
        const network = new Network();
        const workload = new Workload(network.cellos);
        for (const choice of all.slice(0, split)) workload.step(choice);
        const engine = network.start();
        await settled(engine, network);
        network.withheld.add(split + 2);
        for (const choice of all.slice(split)) workload.step(choice);
        await settled(engine, network);
        await statesOf(engine, 'cells');
        for (const [at, { cells, formations }] of workload.moments.entries()) {
          expect(await statesOf(engine, 'cells', at)).toEqual(cells);
          expect(await statesOf(engine, 'formations', at)).toEqual(formations);
        }
        engine.stop();
        vi.clearAllTimers();
      },
    ),
    seeded(7, 60),
  );
});

test('with events lost for good, a state is right or unknown, now and at any seq', {
  tags: ['property'],
}, async () => {
  const part = fc.array(fc.nat(209), { minLength: 2, maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(part, part, part, async (early, lost, late) => {
      const network = new Network();
      const workload = new Workload(network.cellos, false);
      for (const choice of early) workload.step(choice);
      network.cellos.stream.trim(Math.ceil(early.length / 2));
      const engine = network.start();
      await settled(engine, network);
      network.drop();
      for (const choice of lost) workload.step(choice);
      network.cellos.stream.trim(network.cellos.stream.lastSeq + 1);
      for (const choice of late) workload.step(choice);
      await settled(engine, network);
      expect(engine.status().latestGaps).toEqual([
        { from: early.length + 1, to: early.length + lost.length },
      ]);
      for (const at of [...workload.moments.keys(), undefined]) {
        const truth = at === undefined ? workload : workload.moments[at];
        for (const [id, state] of Object.entries(await statesOf(engine, 'cells', at))) {
          expect([truth.cells[id], 'unknown'], `${id} at ${at}`).toContainEqual(state);
        }
      }
      const now = await statesOf(engine, 'cells');
      for (const id of network.cellos.projection.cells.keys()) expect(workload.cells[id]).toEqual(now[id]);
      engine.stop();
      vi.clearAllTimers();
    }),
    seeded(11, 60),
  );
});
