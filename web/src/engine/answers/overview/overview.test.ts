import { expect, onTestFinished, test, vi } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { patternOf } from '../../../cellos/runs/patterns.ts';
import { csvOf } from '../../../lib/csv.ts';
import { printQuery } from '../../query/print.ts';
import { Context } from '../../state/context.ts';
import { contextOf, fixture, storeOf } from '../../testing/contexts.ts';
import { runs } from '../runs/runs.ts';
import { attention, failingNow } from './overview.ts';
import { summary } from './summary.ts';

const [MINUTE, DAY] = [60_000, 86_400_000];
const NOW = Date.UTC(2026, 11, 20);
const A_DAY = { rangeMs: DAY };

/** A run every ten minutes up to now: `x` fails and `.` passes. */
function record(results: string, cellOf = (_: number) => 'job', endsAt = NOW) {
  return [...results].flatMap((result, n) =>
    runEvents({
      cellId: cellOf(n),
      at: endsAt - (results.length - n) * 10 * MINUTE,
      exitCode: Number(result === 'x'),
    }),
  );
}
const contextWith = (events) => contextOf(storeOf(events), undefined, NOW);
const incidentsIn = (events) => attention(contextWith(events), A_DAY).incidents;

test.each([
  ['x.x.x.x.', 'flaky'],
  ['....x....x....x....', 'flaky'],
  ['......xxxxxx', 'failing'],
  ['xxxx', 'failing'],
  ['..xxxx.', 'recovered'],
  ['...x...', 'recovered'],
  ['x.x.x............', 'recovered'],
])('%s is %s', async (results, course) => {
  expect(incidentsIn(record(results))).toMatchObject([{ course, count: results.replaceAll('.', '').length }]);
  expect(await failingNow(contextWith(record(results)), A_DAY)).toBe(Number(course === 'failing'));
});

test('a flaky job that breaks is failing, from the first failure of its streak', () => {
  const rows = incidentsIn(record('x.x.x.xxxxxx')).map(({ course, count }) => [course, count]);
  expect(rows).toEqual([
    ['failing', 6],
    ['flaky', 3],
  ]);
});

test('what passed the time before is new', () => {
  expect(incidentsIn(record('..........x'))).toMatchObject([{ course: 'new' }]);
});

test('a failure from last week is out of the day’s range, and in that of all', async () => {
  const context = contextWith(record('x', undefined, NOW - 7 * DAY));
  expect([attention(context, A_DAY).incidents, await failingNow(context, A_DAY)]).toEqual([[], 0]);
  expect(attention(context, { rangeMs: undefined }).incidents).toHaveLength(1);
});

test('cells that differ by a number fall together, and the link finds just their failures', () => {
  const events = [...record('.xxx', (n) => `build-41${n}`), ...record('x', () => 'builder')];
  const incident = incidentsIn(events).find(({ count }) => count === 3);
  expect(incident).toMatchObject({
    members: [{ name: 'build-*' }],
  });
  const question = { q: printQuery(incident.q), sort: { key: 'started' }, paths: [], offset: 0, limit: 9 };
  expect(runs(contextWith(events), question).total).toBe(3);
});

test('a cell that always fails is not flaky because its numbered sibling passes', () => {
  expect(incidentsIn(record('x.x.x.x.', (n) => `worker-${n % 2}`))).toMatchObject([
    { headline: 'worker-* exits 1 in worker-0, and only there', course: 'failing' },
  ]);
});

test('reasons part incidents, with their ids set aside', () => {
  const reasons = [
    'export sink: HTTP 503 req 3f9a1c7e',
    'export sink: HTTP 503 req 77b0aa41',
    'export sink: disk full',
  ];
  const events = reasons.flatMap((error, n) =>
    runEvents({ cellId: 'job', at: NOW - (9 - n) * MINUTE, artifact: { name: 'a', error } }),
  );
  const { incidents, findings } = attention(contextWith(events), A_DAY);
  expect([incidents.map(({ count }) => count), findings]).toEqual([[1, 2], []]);
  const totalOf = ({ q }) =>
    runs(contextWith(events), { q: printQuery(q), sort: { key: 'started' }, paths: [], offset: 0, limit: 9 })
      .total;
  expect(incidents.map(totalOf)).toEqual([1, 2]);
});

test('a formation that failed by its member is one row with that member', async () => {
  const failed = {
    type: 'dev.cellos.events.cell.formation.v1.failed',
    time: new Date(NOW).toISOString(),
    data: { formationId: 'f', formationName: 'shop', failedCellIds: ['job'] },
  };
  const context = contextWith([...record('x'), failed]);
  expect(attention(context, A_DAY)).toMatchObject({
    incidents: [{ formations: [{ name: 'shop' }] }],
    formations: [],
  });
  expect(await failingNow(context, A_DAY)).toBe(1);
});

test('a deleted formation is not counted as failed', () => {
  const events = ['deleted by operator', 'quota'].map((reason) => ({
    type: 'dev.cellos.events.cell.formation.v1.failed',
    data: { formationId: reason, reason },
  }));
  expect(summary(contextWith(events)).formations).toEqual({ failed: 1, deleted: 1 });
});

test('an event that was published twice is one finding, and the log keeps both', () => {
  const store = storeOf(fixture('faults/retried-publish.jsonl').trim().split('\n'));
  expect(attention(contextOf(store), { rangeMs: undefined }).findings).toMatchObject([
    { cause: 'export', count: 1 },
  ]);
  expect(store.log.count).toBe(5);
});

test.each([
  ['build-411', 'build-*'],
  ['job-3f9a1c7', 'job-*'],
  ['web-x7k2p', 'web-*'],
  ['ci-0bb29b87-ad59-4521-bf46-93ee172e5db0', 'ci-*'],
  ['deploy-2026-12-01', 'deploy-*'],
  ['cortex-sha256:3f9a1-summarise', 'cortex-sha*-summarise'],
  ['cortex-sha256:abcde-summarise', 'cortex-sha*-summarise'],
  ['e2e-tests', 'e2e-tests'],
  ['facade', 'facade'],
])('the pattern of %s is %s', (text, pattern) => {
  expect(patternOf(text)).toBe(pattern);
});

test('CSV quotes what it must, and no text in it begins a formula', async () => {
  const rows = [['=1+1', ' @cmd', '-2+3', '-1', 7, 'a,"b"\nc', 'x;=2', undefined]];
  const bytes = Buffer.from(await csvOf(rows).arrayBuffer());
  expect(bytes.toString()).toBe(`\ufeff'=1+1,"' @cmd",'-2+3,-1,7,"a,""b""\nc","x;=2",\r\n`);
});

test('the sidebar’s count lets events in while it is read, and is that of the moment at which it was asked', async () => {
  const store = storeOf(record('....xx'));
  const mending = record('...', undefined, NOW + 30 * MINUTE);
  let now = NOW;
  const slowClock = { now: () => (now += 1000) };
  const waits = vi.spyOn(globalThis, 'setTimeout').mockImplementation((resume) => {
    for (const value of mending.splice(0, 5))
      store.append({ seq: store.cursor + 1, text: JSON.stringify(value), value });
    queueMicrotask(resume);
  });
  onTestFinished(() => waits.mockRestore());
  expect(await failingNow(new Context(store, { at: undefined, isUtc: true }, slowClock, NOW), A_DAY)).toBe(1);
  expect(mending).toEqual([]);
  expect(await failingNow(contextOf(store, undefined, NOW), A_DAY)).toBe(0);
});
