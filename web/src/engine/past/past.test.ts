import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { seeded } from '../../../../e2e/support/seeded.ts';
import { historyRequestOf, instantOf } from '../../client/history-request.ts';
import type { Engine } from '../engine.ts';
import { LIMITS, type Limits } from '../log/limits.ts';
import { LongStream } from '../testing/long-stream.ts';
import { loadedLines, Network, settled, statesOf, until } from '../testing/network.ts';
import { NOT_YET } from './status.ts';

/** Pages of 100: a moment is fetched with 2,000 events before it. */
const TENTH: Limits = { ...LIMITS, pageEvents: 100, segmentEvents: 100, recentEvents: 500 };
const NOW = { at: undefined, isUtc: true };
let stream: LongStream;
let network: Network;
let engine: Engine | undefined;

beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  engine?.stop();
  vi.clearAllTimers();
  vi.useRealTimers();
});

function serve(length: number) {
  stream = new LongStream(length);
  network = new Network();
  network.cellos = stream.cellos;
}

const past = () => engine.status().past;
const isIdle = () =>
  past() !== undefined &&
  !past().fetching &&
  past().range !== 'loading' &&
  past().search?.state !== 'running';
const list = (q: string, at?: number) => engine.ask('events', { q, offset: 0, limit: 3 }, { ...NOW, at });

async function go(address: string) {
  engine.visit(historyRequestOf(address, true));
  await until(isIdle);
}

async function open(address: string, limits = TENTH) {
  engine = network.start(limits);
  await go(address);
}

async function openLive(limits = TENTH) {
  engine = network.start(limits);
  await settled(engine, network);
  await until(() => past()?.oldest !== undefined);
}

test.each([
  ['2026-12-01T08:00:00Z', Date.UTC(2026, 11, 1, 8)],
  ['2026-12-01t09:00:00.5 01:00', Date.UTC(2026, 11, 1, 8, 0, 0, 500)],
  ['2026-12-01T03:00-05:00', Date.UTC(2026, 11, 1, 8)],
  ['2026-02-30T08:00:00Z', undefined],
  ['2026-12-01', undefined],
  ['yesterday', undefined],
])('?at=%s', { tags: ['property'] }, (text, time) => expect(instantOf(text)).toBe(time));

describe('an old moment', () => {
  test.each(['seq', 'time'])(
    'in five million events is shown after at most 30,000, by %s',
    async (by) => {
      serve(5_000_000);
      const at = 1_234_802;
      await open(`/cells?at=${by === 'seq' ? at : stream.isoOf(at)}`, LIMITS);
      expect(stream.served).toBeLessThan(25_000);
      expect(past().located?.seq).toBe(by === 'seq' ? undefined : at);
      expect(past().shown.first).toEqual({ seq: at - 20_000, time: stream.timeOf(at - 20_000) });
      expect((await list('', at)).rows[0].seq).toBe(at);
      const states = await statesOf(engine, 'cells', at);
      expect(states).toMatchObject({
        'job-308700': 'running',
        'job-308699': 'succeeded',
        'job-308600': 'failed',
      });
      expect(states).not.toHaveProperty('job-308701');
    },
    60_000,
  );

  test('leaves the stream and recent history to go on', async () => {
    serve(100_000);
    await open('/?at=5000');
    network.cellos.publish({ type: 'new' });
    await settled(engine, network);
    expect(engine.status()).toMatchObject({ seq: 100_001, events: 501, gapCount: 0 });
    expect((await list('')).rows[0].seq).toBe(100_001);
    expect((await list('', 5000)).total).toBe(2001);
  });

  test('is compared with the present, not with the end of what was fetched', async () => {
    serve(100_000);
    await open('/?at=5002');
    const ended = JSON.parse(stream.textOf(4).replaceAll('job-0', 'job-1249'));
    network.cellos.publish({ ...ended, id: 'again', time: new Date().toISOString() });
    await settled(engine, network);
    const { listed } = await engine.ask('changes', { limit: 1000 }, { ...NOW, at: 5002 });
    expect(listed.find(({ id }) => id === 'job-1249')).toMatchObject({
      before: 'succeeded',
      after: 'failed',
    });
  });

  test('is stepped from without fetching it again', async () => {
    serve(100_000);
    await openLive();
    await go('/?at=50000');
    stream.served = 0;
    for (let at = 50_000; at < 50_400; at += 10) await go(`/?at=${at}`);
    await go('/?at=49500');
    expect(stream.served).toBeLessThan(600);
    expect(past().oldRanges).toHaveLength(1);
  });

  test('is found by its time, whatever wrong clocks and unreadable messages lie in the way', async () => {
    const patch = fc.record({
      every: fc.integer({ min: 2, max: 5000 }),
      kind: fc.nat(4),
      length: fc.nat(40),
    });
    await fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 3000, max: 999_000 }),
        fc.array(patch, { maxLength: 3 }),
        async (at, patches) => {
          serve(1_000_000);
          stream.trim(2000);
          stream.alter = (seq, text) => {
            const { kind } = patches.find(({ every, length }) => seq % (every + 8 * length) < length) ?? {};
            if (kind === undefined || Math.abs(seq - at) < 2 || seq > 999_900) return text;
            const wrong = [
              '1970-01-01T00:00:00Z',
              '2099-01-01T00:00:00Z',
              'never',
              stream.isoOf(seq + Math.sign(seq - at) * 30),
            ];
            return kind === 4 ? null : text.replace(stream.isoOf(seq), wrong[kind]);
          };
          await open(`/?at=${new Date(stream.timeOf(at) + 500).toISOString()}`);
          expect(past().located.seq).toBe(at);
          engine.stop();
        },
      ),
      seeded(12, 12),
    );
  }, 60_000);

  test('is found past a long run of events with no time, and is not led astray by one host', async () => {
    serve(100_000);
    stream.alter = (seq, text) => {
      if (seq > 30_000 && seq < 70_000) return '{}';
      return seq % 4 === 0 ? text.replace(stream.isoOf(seq), stream.isoOf(seq - 86_400)) : text;
    };
    await open(`/?at=${stream.isoOf(80_001)}`);
    expect(past().located.seq).toBe(80_001);
  });

  test('has every event that short and empty pages hide, and names the rest as gaps', async () => {
    serve(100_000);
    stream.alter = (seq, text) => (seq > 4500 && seq <= 4750 ? null : text);
    const read = stream.read.bind(stream);
    let pages = 0;
    stream.read = (since, limit) =>
      read(since, since > 6000 ? limit : [limit, 0, Math.ceil(limit / 3), limit, limit][pages++ % 5]);
    await openLive();
    await go('/?at=5000');
    expect(past().shown.gaps).toEqual([{ from: 4501, to: 4750 }]);
    expect((await list('', 5000)).total).toBe(2001 - 250);
  });

  test('that retention has dropped, or that has not come, fetches nothing', async () => {
    serve(100_000);
    await openLive();
    stream.trim(60_000);
    await vi.advanceTimersByTimeAsync(11_000);
    await go('/?at=5000');
    expect(past()).toMatchObject({ oldest: { seq: 60_000, time: stream.timeOf(60_000) }, oldRanges: [] });
    await go(`/?at=${stream.isoOf(5000)}`);
    expect(past()).toMatchObject({ located: { seq: 59_999 }, oldRanges: [] });
    await go('/?at=2099-01-01T00:00:00Z');
    expect(past()).toMatchObject({ located: { seq: NOT_YET }, oldRanges: [] });
    await go('/?at=60010');
    expect(past().shown).toMatchObject({ first: { seq: 60_000 }, gaps: [] });
  });

  test('at a time that had not come is found once it has, with no event to tell of that', async () => {
    serve(1000);
    // Just after a poll, so that none falls within the wait.
    vi.setSystemTime(Math.ceil(Date.now() / 16_000) * 16_000);
    await openLive();
    engine.visit({ time: Date.now() + 3000 });
    expect(past().located.seq).toBe(NOT_YET);
    for (let second = 0; second < 5; second++) {
      void engine.statusAfter(engine.status().revision);
      await vi.advanceTimersByTimeAsync(1000);
    }
    expect(past().located.seq).toBe(1000);
  });

  test('waits out an outage, and says why', async () => {
    serve(100_000);
    await openLive();
    network.isDown = true;
    engine.visit({ at: 5000 });
    await until(() => past().fetching?.fault?.kind === 'proxy');
    network.isDown = false;
    await until(isIdle);
    expect((await list('', 5000)).total).toBe(2001);
  });

  test('is never taken from a stream that has been replaced', async () => {
    serve(100_000);
    await openLive();
    const next = new LongStream(100_000);
    next.alter = (_, text) => text.replaceAll('job-', 'new-');
    network.hang();
    network.cellos = next.cellos;
    engine.visit({ at: 5000 });
    await until(() => past()?.shown !== undefined);
    expect(engine.status().restartedAt).toBeDefined();
    await settled(engine, network);
    expect((await list('cell:job-*')).total).toBe(0);
  });

  test('counts against the window, however many are visited', async () => {
    serve(100_000);
    await openLive({ ...TENTH, recentEvents: 8000, events: 8000 });
    for (const at of [10_000, 20_000, 30_000, 40_000]) {
      await go(`/?at=${at}&event=${at + 5000}`);
      expect(engine.status().events + past().events).toBeLessThanOrEqual(8000);
      expect(past().oldRanges).toHaveLength(2);
    }
    expect(engine.status().events).toBeGreaterThan(3000);
  });
});

test('an old event opens beside the present', async () => {
  serve(100_000);
  await open('/events?event=777');
  expect((await engine.ask('event', { seq: 777 }, NOW)).text).toBe(stream.textOf(777));
  expect(past().shown).toBeUndefined();
});

describe('an old run', () => {
  /** Moves the first two events of run 5000 back, and its last two on, by `distance`. */
  function spread(distance: number) {
    const moved = new Map(
      [20_001, 20_002, 20_003, 20_004].map((seq) => [seq + (seq < 20_003 ? -distance : distance), seq]),
    );
    stream.alter = (seq, text) => {
      if (moved.has(seq)) return stream.textOf(moved.get(seq)).replaceAll('job-5000', 'long');
      return seq > 20_000 && seq <= 20_004 ? '{}' : text;
    };
    return [...moved.keys()];
  }

  test.each([0, 3])('is whole from a link to its event %i, however far its other end is', async (index) => {
    serve(100_000);
    const seqs = spread(400);
    await open(`/runs/${seqs[index]}`);
    const { run } = await engine.ask('run', { seq: seqs[index] }, NOW);
    expect(run).toMatchObject({
      id: 'long',
      state: 'failed',
      firstSeq: seqs[0],
      lastSeq: seqs[3],
      doubt: undefined,
    });
    const own = await engine.ask('events', { q: '', scope: { run: seqs[0] }, offset: 0, limit: 9 }, NOW);
    expect(own.rows.map(({ seq }) => seq)).toEqual(seqs.toReversed());
  });

  test('whose end is out of reach is unknown, not running', async () => {
    serve(100_000);
    const [first] = spread(4000);
    await open(`/runs/${first}`);
    expect((await engine.ask('run', { seq: first }, NOW)).run.state).toBe('unknown');
  });

  test('is listed by its time', async () => {
    serve(100_000);
    const q = `time:>=${stream.isoOf(20_001)} time:<=${stream.isoOf(20_400)}`;
    await open(`/runs?q=${q}`);
    const question = { q, sort: { key: 'started', isReversed: false }, paths: [], offset: 0, limit: 1 };
    expect((await engine.ask('runs', question, NOW)).counts).toMatchObject({ total: 100 });
  });
});

describe('a time range', () => {
  const range = (from: number, to: number) => `time:>=${stream.isoOf(from)} time:<=${stream.isoOf(to)}`;

  test.each([
    ['short and old', 20_001, 20_400],
    ['long and old', 20_001, 30_000],
    ['partly loaded', 95_001, 100_000],
  ])('that is %s has every match', async (_, from, to) => {
    serve(100_000);
    const q = `type:destroyed ${range(from, to)}`;
    await open(`/events?q=${q}`);
    await settled(engine, network);
    await until(isIdle);
    expect(await list(q)).toMatchObject({ total: (to - from + 1) / 4, rows: [{ seq: to }, {}, {}] });
    expect(stream.served).toBeLessThan(to - from + 3500);
    const chart = await engine.ask('histogram', { q }, NOW);
    expect(chart.buckets.reduce((sum, { count }) => sum + count, 0)).toBe((to - from + 1) / 4);
  });

  test('that is relative lets go of what it leaves behind', async () => {
    serve(100_000);
    await openLive();
    await go('/events?q=time:>-1h');
    await vi.advanceTimersByTimeAsync(600_000);
    const { total } = await list('time:>-1h');
    expect(total).toBe(3600 - Math.floor((Date.now() - stream.timeOf(100_000)) / 1000));
  });

  const SORTED = { sort: { key: 'started', isReversed: false }, paths: [], offset: 0, limit: 1 };
  const countRuns = async (q: string, at?: number) =>
    (await engine.ask('runs', { ...SORTED, q }, { ...NOW, at })).counts.total;
  const costs = () => network.requests.filter((path) => /events/.test(path)).length;

  test.each([
    ['/?range=6h', 21_600],
    ['/', 40_000],
    ['/?range=all', 40_000],
    ['/runs?q=time:>-6h', 21_600],
    ['/cells?q=time:>-6h', 21_600],
    ['/events?q=time:>-6h', 21_600],
  ])('%s loads its %i events unasked, and few more', async (address, events) => {
    serve(40_000);
    await open(address);
    await settled(engine, network);
    await until(isIdle);
    expect(past().range).toBeUndefined();
    expect(engine.status().events).toBeGreaterThanOrEqual(events);
    expect(engine.status().events).toBeLessThan(events + 1000);
    expect(costs()).toBeLessThanOrEqual(15);
  });

  test('grows as it comes, can be stopped, and is taken up again', async () => {
    serve(30_000);
    await openLive();
    network.delays = [20];
    engine.visit(historyRequestOf('/?range=1d', true));
    await until(() => engine.status().events > 2000);
    expect(past().range).toBe('loading');
    engine.cancelLoading();
    const { events } = engine.status();
    await vi.advanceTimersByTimeAsync(10_000);
    expect([past().range, engine.status().events]).toEqual(['stopped', events]);
    engine.searchHistory('search');
    await until(isIdle);
    expect([past().range, engine.status().events]).toEqual([undefined, 30_000]);
  });

  test('stops loading when its view is left', async () => {
    serve(30_000);
    await openLive();
    network.delays = [20];
    engine.visit(historyRequestOf('/', true));
    await until(() => engine.status().events > 2000);
    await go('/runs');
    await vi.advanceTimersByTimeAsync(10_000);
    expect(engine.status().events).toBeLessThan(15_000);
  });

  test('that is old and long is whole, and is shown while it comes', async () => {
    serve(100_000);
    await openLive();
    network.delays = [20];
    const q = range(20_001, 40_000);
    engine.visit(historyRequestOf(`/runs?q=${q}`, true));
    await until(() => past().shown !== undefined);
    expect(past().range).toBe('loading');
    expect(await countRuns(q)).toBeLessThan(5000);
    await until(isIdle);
    expect([past().range, await countRuns(q)]).toEqual([undefined, 5000]);
    await go('/runs');
    expect(past().events).toBe(0);
  });

  test('before an old moment is loaded if it was chosen', async () => {
    serve(100_000);
    await open('/?at=50000');
    expect(past().shown.first.seq).toBe(48_000);
    await go('/?at=50000&range=3h');
    const { runs } = await engine.ask('attention', { rangeMs: 3 * 3_600_000 }, { ...NOW, at: 50_000 });
    expect(runs.total).toBe(2701);
  });

  const NARROW: Limits = { ...TENTH, events: 8000 };

  test('that does not fit the window is cut, and on the list of events is searched', async () => {
    serve(20_000);
    await open('/runs?q=time:>-1d', NARROW);
    await until(() => past().range === 'cut');
    expect(engine.status().first.seq).toBe(12_001);
    await go(`/runs?q=${range(1, 11_000)}`);
    expect(past()).toMatchObject({ range: 'cut', shown: { events: 7500 } });
    await go('/events?q=data.exitCode:2 time:>-1d');
    await until(() => past()?.search?.state === 'done');
    expect((await list('data.exitCode:2 time:>-1d')).total).toBe(50);
  });

  test('that does not fit the window is cut on the list of events too, if its filter cannot be searched', async () => {
    serve(20_000);
    await open('/events?q=state:failed time:>-1d', NARROW);
    await until(() => past()?.range === 'cut');
    await go(`/events?q=state:failed ${range(1, 11_000)}`);
    expect(past()).toMatchObject({ range: 'cut', search: undefined });
  });

  test('gets the room back that an old one took', async () => {
    serve(20_000);
    await open('/runs?q=time:>-2h', NARROW);
    await until(() => engine.status().events > 7200);
    await go(`/runs?q=${range(1, 7000)}`);
    expect(engine.status().events).toBeLessThan(1000);
    await go('/runs?q=time:>-1h');
    await until(() => engine.status().events > 3600);
    await until(isIdle);
    expect(past().range).toBeUndefined();
    expect(engine.status()).toMatchObject({ restartedAt: undefined, fault: undefined });
  });

  test('can be widened to events that were stored late', async () => {
    serve(6000);
    stream.alter = (seq, text) => (seq === 4000 ? text.replace(stream.isoOf(seq), stream.isoOf(1000)) : text);
    await openLive();
    await go(`/events?q=${range(991, 1010)}`);
    expect((await list(range(991, 1010))).total).toBe(20);
    engine.searchHistory('everywhere');
    await until(isIdle);
    expect((await list(range(991, 1010))).total).toBe(21);
  });
});

describe('a search of all history', () => {
  const Q = 'data.exitCode:2';
  const failures = (from: number, to: number) =>
    Array.from({ length: to / 400 }, (_, n) => n * 400 + 3).filter((seq) => seq >= from);
  const exported = (q: string) => loadedLines(engine, q);

  test('is offered, keeps only the matches, can be stopped, and is exported', async () => {
    serve(20_000);
    stream.trim(1001);
    await openLive();
    await go(`/events?q=${Q}`);
    expect(past().search).toMatchObject({ state: 'offered', total: 18_500, searched: 0 });
    network.delays = [20];
    engine.searchHistory('search');
    await until(() => past().search.found > 10);
    engine.searchHistory('stop');
    const { searched, found } = past().search;
    await vi.advanceTimersByTimeAsync(5000);
    expect(past().search).toMatchObject({ state: 'offered', searched });
    expect((await exported(Q)).map((line) => JSON.parse(line).seq)).toEqual(
      failures(1001, 20_000).slice(-found - 1),
    );

    engine.searchHistory('search');
    await until(isIdle);
    expect(past()).toMatchObject({ events: 46, search: { state: 'done', found: 46, searched: 18_500 } });
    expect(await list(Q)).toMatchObject({
      total: 47,
      rows: [{ seq: 19_603 }, { seq: 19_203 }, { seq: 18_803 }],
    });
    expect(await exported(Q)).toEqual(
      failures(1001, 20_000).map((seq) => `{"seq":${seq},"event":${stream.textOf(seq)}}`),
    );
    expect((await list('')).total).toBe(500);
  });

  test('reads nothing more once another view is open', async () => {
    serve(1_000_000);
    await openLive();
    await go(`/events?q=${Q}`);
    engine.searchHistory('search');
    await until(() => past().search.searched > 0);
    await go('/cells');
    stream.served = 0;
    await vi.advanceTimersByTimeAsync(10_000);
    expect(stream.served).toBeLessThanOrEqual(200);
  });

  test('ends where retention has got to', async () => {
    serve(1_000_000);
    await openLive();
    await go(`/events?q=${Q}`);
    network.delays = [20];
    engine.searchHistory('search');
    await until(() => past().search.searched > 0);
    stream.trim(980_001);
    expect(await until(isIdle)).toBeLessThan(20_000);
    expect(await list(Q)).toMatchObject({ total: 50 });
  });

  test('misses nothing that leaves the window meanwhile', async () => {
    serve(4000);
    await openLive({ ...TENTH, events: 500 });
    await go(`/events?q=${Q}`);
    engine.searchHistory('search');
    await until(isIdle);
    for (let n = 0; n < 600; n++) network.cellos.publish({ id: n });
    await settled(engine, network);
    await until(isIdle);
    expect((await list(Q)).total).toBe(10);
  });

  test('stops at a quarter of the window', async () => {
    serve(100_000);
    await openLive({ ...TENTH, events: 4000 });
    await go('/events?q=job');
    engine.searchHistory('search');
    await until(isIdle);
    expect(past().search).toMatchObject({ state: 'full', found: 1000 });
  });

  test('is not offered for a mistyped filter, or when all is loaded', async () => {
    serve(1000);
    await openLive();
    for (const q of ['(', 'state:failed', 'seq:>600']) {
      await go(`/events?q=${q}`);
      expect(past().search, q).toBeUndefined();
    }
  });
});
