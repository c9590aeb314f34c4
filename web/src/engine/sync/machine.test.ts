import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { LIMITS } from '../log/limits.ts';
import { LongStream } from '../testing/long-stream.ts';
import { loadedLines, Network, until } from '../testing/network.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** The bounds that docs/faults.md states. */
const BUSY_BOUND_MS = 5000;
const QUIET_BOUND_MS = 20_000;
const STEP_MS = 100;
const OLD_EVENTS = 400;
const TINY = { ...LIMITS, pageEvents: 10, segmentEvents: 16, recentEvents: 40 };
const NOW = { at: undefined, isUtc: true };

/** A server in trouble and a page that follows it, checked against each other every 100 ms. */
class World {
  readonly network = new Network();
  readonly engine;
  stream: LongStream;
  generation = 0;
  /** The generation that the page was last seen to hold. */
  shown = 0;
  recreatedAt = 0;
  readonly publishedAt = new Map<number, number>();
  /** The spell in which the page has been live and its `seq` has kept rising. */
  spell = { from: 0, to: 0, seq: 0 };

  constructor(delays: number[]) {
    this.network.delays = delays;
    this.serve();
    this.engine = this.network.start(TINY);
  }

  serve() {
    const mark = `gen${this.generation}x`;
    this.stream = new LongStream(OLD_EVENTS);
    this.stream.alter = (seq, text) => (seq % 97 === 0 ? null : text.replaceAll('job-', mark));
    this.network.cellos = this.stream.cellos;
    this.publishedAt.clear();
  }

  publish() {
    const seq = this.network.cellos.publish({ id: `${this.stream.lastSeq}`, type: `gen${this.generation}x` });
    this.publishedAt.set(seq, Date.now());
    return seq;
  }

  served(from = 1, to = Infinity) {
    return this.network.framesAfter(from - 1, to - from + 1).filter(({ seq }) => seq <= to);
  }

  async pass(milliseconds: number, isBusy: boolean) {
    for (let passed = 0; passed < milliseconds; passed += STEP_MS) {
      if (isBusy && passed % 300 === 0) this.publish();
      await vi.advanceTimersByTimeAsync(STEP_MS);
      await this.check();
    }
  }

  async check() {
    const { connection, seq, latestGaps, past } = this.engine.status();
    const now = Date.now();
    if (this.shown !== this.generation) {
      const held = [];
      for (let generation = 0; generation <= this.generation; generation++) {
        const { total } = await this.engine.ask(
          'events',
          { q: `gen${generation}x`, offset: 0, limit: 1 },
          NOW,
        );
        if (total > 0) held.push(generation);
      }
      expect(held.length, 'streams that are mixed').toBeLessThanOrEqual(1);
      if (held[0] === this.generation) this.shown = this.generation;
      else if (connection === 'live' && held.length > 0)
        expect(now - this.recreatedAt).toBeLessThan(QUIET_BOUND_MS);
      return;
    }
    for (const { from, to } of [...latestGaps, ...(past?.shown?.gaps ?? [])])
      if (this.served(from, to).length > 0) expect.fail(`The gap from ${from} to ${to} is false.`);

    const { spell } = this;
    if (connection !== 'live') this.spell = { from: now, to: 0, seq };
    else if (seq > spell.seq) this.spell = { from: now - spell.to > 1000 ? now : spell.from, to: now, seq };
    const [next] = connection === 'live' ? this.served(seq + 1, seq + 15) : [];
    if (!next) return;
    const missedAt = this.publishedAt.get(next.seq);
    const wasBusy = this.spell.to - this.spell.from > 1500 && missedAt - this.spell.to < 1000;
    expect(now - missedAt, 'live while behind').toBeLessThanOrEqual(wasBusy ? BUSY_BOUND_MS : QUIET_BOUND_MS);
  }
}

const ACTIONS: Record<string, (world: World, n: number) => unknown> = {
  publish: (world) => world.publish(),
  junk: ({ network }) => network.cellos.publish('not JSON'),
  cut: ({ network }) => network.drop(),
  hang: ({ network }) => network.hang(),
  stall: ({ network }) => network.stall(),
  'live jump': (world) => world.network.withheld.add(world.publish()),
  'range jump': ({ network }, n) => network.jumps.push({ after: n % 40, by: 1 + (n % 23) }),
  'range cut': ({ network }, n) =>
    Object.assign(network, { cutRanges: { after: n % 60, isClean: n % 2 === 0 } }),
  'one socket': ({ network }) => Object.assign(network, { allowsOneSocket: true }),
  'server down': ({ network }) => Object.assign(network, { isDown: true }).drop(),
  'broker down': ({ network }) => Object.assign(network, { hasEventsRoute: false }).stall(),
  mend: ({ network }) =>
    Object.assign(network, {
      isDown: false,
      hasEventsRoute: true,
      allowsOneSocket: false,
      cutRanges: undefined,
    }),
  purge(world, n) {
    // A new stream that has dropped the page's last event cannot be told from the old one, as the manual says.
    const isAll = n % 3 === 0 && world.shown === world.generation;
    const first = isAll ? world.stream.lastSeq + 1 : n % 300;
    if (first > (world.stream.read(0, 1)[0]?.seq ?? Infinity)) world.stream.trim(first);
  },
  recreate(world, n) {
    if (world.shown === world.generation) world.recreatedAt = Date.now();
    world.generation++;
    if (n % 2 === 0) world.network.hang();
    else world.network.recreate();
    world.network.withheld.clear();
    world.serve();
  },
  moment: ({ engine }, n) => engine.visit({ at: 1 + (n % OLD_EVENTS) }),
  time: ({ engine, stream }, n) => engine.visit({ time: stream.timeOf(1 + (n % OLD_EVENTS)) }),
  search({ engine }) {
    engine.visit({ filter: { q: 'data.exitCode:2', isUtc: true, of: 'events' } });
    engine.searchHistory('search');
  },
  'load all': ({ engine }) => engine.loadAll(),
  cancel: ({ engine }) => engine.cancelLoading(),
  wake: ({ engine }) => engine.wake(),
  online: ({ engine }) => engine.connect(),
};

const schedule = fc.record({
  startsAt: fc.nat(16_000),
  delays: fc.array(fc.constantFrom(0, 1, 30, 150), { minLength: 1, maxLength: 4 }),
  steps: fc.array(
    fc.record({
      action: fc.constantFrom(...Object.keys(ACTIONS)),
      n: fc.nat(999),
      isBusy: fc.boolean(),
      waitMs: fc.constantFrom(0, 100, 400, 3000, 7000, 25_000),
    }),
    { maxLength: 12, size: 'max' },
  ),
});

test('through any order of faults and wishes, the page never lies, and ends with the events of the server', {
  tags: ['property'],
}, async () => {
  await fc.assert(
    fc.asyncProperty(schedule, async ({ startsAt, delays, steps }) => {
      vi.setSystemTime(Date.UTC(2026, 0) + startsAt);
      const world = new World(delays);
      const { engine } = world;
      try {
        for (const { action, n, isBusy, waitMs } of steps) {
          ACTIONS[action](world, n);
          await world.pass(waitMs, isBusy);
        }
        ACTIONS.mend(world, 0);
        engine.visit({});
        const last = world.publish();
        await world.pass(QUIET_BOUND_MS, false);
        await until(() => engine.status().connection === 'live' && engine.status().seq === last);
        engine.loadAll();
        await until(() => !engine.status().history.loading, 300_000);
        await world.check();

        const served = world.served().map(({ frame }) => JSON.parse(String(frame)));
        const loaded = (await loadedLines(engine)).map((line) => JSON.parse(line));
        // What the page loaded before a purge is rightly kept.
        expect(loaded.filter(({ seq }) => seq >= served[0].seq)).toEqual(served);
        expect(loaded.filter((line) => !JSON.stringify(line).includes(`gen${world.generation}x`))).toEqual(
          [],
        );
      } finally {
        engine.stop();
        vi.clearAllTimers();
      }
    }),
    seeded(27, 100),
  );
});
