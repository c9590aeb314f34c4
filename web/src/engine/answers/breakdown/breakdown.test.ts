import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../../../e2e/support/seeded.ts';
import { joined } from '../../../lib/lists.ts';
import { countHits } from '../../log/hits.ts';
import { searchIn } from '../../query/event-search.ts';
import { findRuns } from '../../query/run-search.ts';
import {
  contextOf,
  hurriedContextOf,
  realFleetStore,
  recordedStore,
  SMALL,
  storeOf,
} from '../../testing/contexts.ts';
import { runHistogram } from '../histograms/runs.ts';
import { breakdown } from './breakdown.ts';
import { fields } from './fields.ts';
import { spreadOf } from './spread.ts';
import { sumOfTallies } from './tally.ts';

const LATER = Date.UTC(2027, 0);
const eventsOf = (...datas) => datas.map((data, id) => ({ id: String(id), source: 's', type: 't', data }));
const by = (context, field: string, q = '', list = 'events') => breakdown(context, { list, q, by: field });
const countsOf = ({ rows }) => Object.fromEntries(rows.map(({ text, count }) => [text, count]));
const matchesOf = (context, list: string, q: string) =>
  list === 'runs'
    ? joined(findRuns(context, q).parts).length
    : countHits(searchIn(context, q).hits(context.at).items);

describe('the real fleet', () => {
  const store = realFleetStore();
  const context = contextOf(store, undefined, LATER);

  test('has its runs and failures by cell', () => {
    expect(
      by(context, 'cell', '', 'runs').rows.map(({ text, count, failed }) => [text, count, failed]),
    ).toEqual([
      ['backup', 40, 10],
      ['lint', 40, 0],
      ['release', 40, 10],
      ['unit-tests', 40, 8],
      ['shard', 20, 10],
      ['redacted-release', 1, 1],
    ]);
  });

  test('keeps to the filter and the moment, and sees into signed events', () => {
    expect(by(context, 'hash', 'cell:release', 'runs').rows).toMatchObject([
      { count: 30, failed: 0 },
      { count: 10, failed: 10 },
    ]);
    expect(by(context, 'data.exitCode', 'cell:release').rows).toMatchObject([
      { text: '0', count: 29, failed: 0 },
      { count: 10, failed: 10 },
    ]);
    expect(by(contextOf(store, 150), 'type')).toMatchObject({ total: 150, missing: 0 });
    expect(by(context, 'type').total).toBe(1515);
  });

  test('charts each run once', () => {
    const { buckets } = runHistogram(context, { q: '' });
    const sumOf = (key: string) => buckets.reduce((sum, bucket) => sum + bucket[key], 0);
    expect([sumOf('count'), sumOf('failures')]).toEqual([181, 39]);
  });

  test('can be counted in instalments', () => {
    expect(by(hurriedContextOf(store), 'source').isPartial).toBe(true);
    expect(by(hurriedContextOf(store), 'source')).toMatchObject({ isPartial: false, total: 1515 });
  });
});

test.each(['events', 'runs'])('in %s, the term of each top value finds as many as its row says', (list) => {
  const context = contextOf(recordedStore(), undefined, LATER);
  const { names } = fields(context, { list, q: '', typed: '' });
  expect(names).toEqual(expect.arrayContaining(['cell', 'data.correlation.tenantId']));
  const wrong = names
    // A filter also looks at the wrapper of a signed event.
    .filter((name) => name !== 'source')
    .flatMap((name) => by(context, name, '', list).rows.slice(0, 4))
    .filter(({ term, count }) => term !== undefined && matchesOf(context, list, term) !== count);
  expect(wrong).toEqual([]);
});

test('a list counts once for each item, a command as one, and null as none', () => {
  const context = contextOf(
    storeOf(eventsOf({ tags: ['a', 'b', 'a'], argv: ['sh', '-c'] }, { tags: ['a'] }, { tags: null }, {})),
  );
  expect(countsOf(by(context, 'data.tags'))).toEqual({ a: 2, b: 1 });
  expect(by(context, 'DATA.TAGS')).toMatchObject({ total: 4, missing: 2 });
  expect(countsOf(by(context, 'data.argv'))).toEqual({ 'sh -c': 1 });
});

test.each([
  ['data.argv', [{ data: { argv: ['make', 'test'] } }, { data: { argv: ['make'] } }], [1, 1]],
  ['time', [{ time: '2026-12-01T08:00:00.0011Z' }, { time: '2026-12-01T08:00:00.0019Z' }], [2]],
])('by %s, values that a filter would confuse list what their rows count', (field, events, counts) => {
  const context = contextOf(storeOf(events));
  const { rows } = by(context, field);
  expect(rows.map(({ count }) => count)).toEqual(counts);
  expect(rows.map(({ term }) => matchesOf(context, 'events', term))).toEqual(counts);
});

test('an event that was stored twice counts once', () => {
  const [event] = eventsOf({ n: 1 });
  expect(by(contextOf(storeOf([event, event])), 'data.n')).toMatchObject({
    total: 1,
    copies: 1,
    rows: [{ count: 1 }],
  });
});

test('follows events as they come and leave', () => {
  const store = storeOf([], { ...SMALL, events: 20 });
  for (const value of eventsOf(...Array.from({ length: 60 }, (_, n) => ({ n: Math.floor(n / 9) })))) {
    store.append({ seq: store.cursor + 1, text: JSON.stringify(value), value });
    store.keepWindow();
    const context = contextOf(store);
    const { rows, total } = by(context, 'data.n');
    expect(total).toBe(store.log.count);
    for (const { term, count } of rows) expect(count).toBe(matchesOf(context, 'events', term));
  }
});

test('a masked value is in no text, term, histogram or field name', () => {
  const data = { password: 4711, note: 'token=hunter2', owner: 'alice@example.com', 'alice@example.com': 1 };
  const context = contextOf(storeOf(eventsOf(data)));
  const answers = ['data.password', 'DATA.Password', 'data.note', 'data.owner'].map((field) =>
    by(context, field),
  );
  for (const { rows } of answers) expect(rows).toMatchObject([{ count: 1, term: undefined }]);
  const offered = fields(context, { list: 'events', q: '', typed: '' });
  expect(JSON.stringify([answers, offered])).not.toMatch(/4711|hunter2|alice/);
});

test('percentiles are by nearest rank, and one far value gets a bin of its own', () => {
  const values = [...Array.from({ length: 199 }, (_, n) => n + 1), 1e9, 'n/a'];
  const spread = spreadOf(values.map((value) => ({ value: String(value), count: 1, failed: 0 })));
  expect(spread.percentiles).toEqual({ min: 1, p50: 100, p90: 180, p95: 190, p99: 198, max: 1e9 });
  expect(spread).toMatchObject({ start: 0, width: 10, hasTail: true, others: 1 });
  expect(spread.bins.at(-1)).toEqual({ count: 1, failed: 0, range: [1e9, 1e9] });
  expect(spread.bins.reduce((sum, { count }) => sum + count, 0)).toBe(200);
});

const sumOfValues = (values: string[], most?: number) =>
  sumOfTallies(
    contextOf(storeOf([])),
    { items: values, isPartial: false },
    (value) => ({ counts: [{ value, count: 1, failed: 0, decided: 1 }], total: 1, valued: 1 }),
    () => false,
    most,
  );

test('past its limit of values, a tally keeps the newest parts and says so', () => {
  expect(sumOfValues(['a', 'b', 'c', 'd'], 2)).toMatchObject({
    isCut: true,
    total: 2,
    counts: [{ value: 'd' }, { value: 'c' }],
  });
  expect(sumOfValues(['c', 'd'], 2).isCut).toBe(false);
});

test('a tally counts as a Map does, whatever the text', { tags: ['property'] }, () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('', '\ud800', 'x'.repeat(9000)));
  fc.assert(
    fc.property(fc.array(text, { maxLength: 600, size: 'max' }), (values) => {
      const expected = new Map();
      for (const value of values) expected.set(value, (expected.get(value) ?? 0) + 1);
      expect(new Map(sumOfValues(values).counts.map((own) => [own.value, own.count]))).toEqual(expected);
    }),
    seeded(1, 20),
  );
});

test('a value is the same with and without escapes', () => {
  const events = ['"ab"', '"a\\u0062"', '"a\\"b"'].map((value) => `{"data":{"n":${value}}}`);
  expect(countsOf(by(contextOf(storeOf(events)), 'data.n'))).toEqual({ ab: 2, 'a"b': 1 });
});

test('signatures are counted by their verdicts', () => {
  const context = contextOf(realFleetStore(), undefined, LATER);
  expect(countsOf(by(context, 'signature'))).toEqual({ none: 1150, unchecked: 365 });
  expect(countsOf(by(context, 'signature', '', 'runs'))).toEqual({ none: 140, unchecked: 41 });
});
