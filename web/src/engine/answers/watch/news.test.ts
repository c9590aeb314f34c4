import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { runEvents } from '../../../../../demo/events.ts';
import { joined } from '../../../lib/lists.ts';
import { findRuns } from '../../query/run-search.ts';
import { QUESTIONS } from '../../questions.ts';
import { contextOf, storeOf } from '../../testing/contexts.ts';
import { news } from './news.ts';

const envelopeOf = (value, seq: number) => ({ seq, text: JSON.stringify(value), value });
const failure = (cellId = 'job', more = {}) => runEvents({ cellId, exitCode: 1, ...more });

function append(store, events) {
  for (const event of events) store.append(envelopeOf(event, store.cursor + 1));
}

function watch(store, list: 'events' | 'runs', q: string) {
  const take = ({ settledSeq = store.cursor, now = Date.now() } = {}) =>
    news(contextOf(store, undefined, now), { id: 1, ids: [1], list, q, settledSeq, isWhole: true });
  expect(take().count).toBe(0);
  return take;
}

test.each([
  ['events', 'type:destroyed'],
  ['runs', 'state:failed'],
])('a watch of %s tells of a new match once, and not of history or a copy', (list, q) => {
  const [old, fresh] = [failure(), failure()];
  const store = storeOf([]);
  store.cursor = old.length;
  const take = watch(store, list, q);
  store.insert(old.map((event, index) => envelopeOf(event, index + 1)));
  expect(take().count).toBe(0);
  append(store, fresh);
  expect(take().count).toBe(1);
  append(store, [...fresh, ...old]);
  expect(take().count).toBe(0);
});

test('an event that fills a hole is not passed over', () => {
  const events = failure().map((event, index) => envelopeOf(event, index + 1));
  const store = storeOf([]);
  const take = watch(store, 'events', '');
  store.append(events.at(-1));
  expect(take({ settledSeq: 0 }).count).toBe(0);
  store.log.seal();
  store.insert(events.slice(0, -1));
  expect(take().count).toBe(events.length);
});

test('a run is the same run when older history brings its beginning', () => {
  const events = failure().map((event, index) => envelopeOf(event, index + 1));
  const store = storeOf([]);
  store.cursor = 3;
  const take = watch(store, 'runs', 'state:failed');
  for (const envelope of events.slice(3, -1)) store.append(envelope);
  expect(take().latest).toEqual([{ seq: 4, text: 'job: failed, exit 1 (inferred)' }]);
  store.log.seal();
  store.insert(events.slice(0, 3));
  store.append(events.at(-1));
  expect(take().count).toBe(0);
});

test('a run that already matched is not new when it ends', () => {
  const events = failure();
  const store = storeOf(events.slice(0, -1));
  const take = watch(store, 'runs', 'state:failed');
  append(store, events.slice(-1));
  expect(take().count).toBe(0);
});

test('a run that was going on can come to match by time alone', () => {
  const take = watch(storeOf(runEvents({ cellId: 'slow', ending: 'running' })), 'runs', 'duration:>5m');
  expect(take({ now: Date.now() + 360_000 }).count).toBe(1);
  expect(take({ now: Date.now() + 420_000 }).count).toBe(0);
});

test.each(['', 'state:failed'])('the real fleet, event by event, gives each run of "%s" once', (q) => {
  const file = new URL('../../../../../e2e/fixtures/real-fleet/stream.jsonl.gz', import.meta.url);
  const store = storeOf([]);
  const take = watch(store, 'runs', q);
  const told = [];
  for (const line of gunzipSync(readFileSync(file)).toString().trim().split('\n')) {
    append(store, [JSON.parse(line).event]);
    told.push(...take().latest.map(({ seq }) => seq));
  }
  const matching = joined(findRuns(contextOf(store), q).parts).map(({ firstSeq }) => firstSeq);
  expect(matching.length).toBeGreaterThan(30);
  expect(told.sort((a, b) => a - b)).toEqual(matching);
});

test.each(['events', 'runs'])('headlines of %s are masked', (list) => {
  const store = storeOf([]);
  const take = watch(store, list, 'is:failure');
  append(store, failure('token=hunter2'));
  const { text } = take().latest[0];
  expect(text).toContain('token=••••••');
  expect(text).not.toContain('hunter2');
});

test.each([
  ['events', 'signature:mismatch'],
  ['runs', '-signature:verified'],
])('a watch of %s for %s waits for the check', (list, q) => {
  const store = storeOf([]);
  store.checks.startOver(1, undefined);
  const take = watch(store, list, q);
  append(store, [{ type: 'dev.cellos.events.signed_envelope.v1', data: { event: failure()[0] } }]);
  expect(take().count).toBe(0);
  store.checks.set(1, 'mismatch', store.log.find(1).segment);
  expect(take().count).toBe(1);
});

test('a mistyped query is reported', () => {
  const question = { id: 1, ids: [1], list: 'runs', q: 'state:faild', settledSeq: 0, isWhole: true };
  expect(QUESTIONS.news.answer(contextOf(storeOf([])), question).problem.message).toMatch(/failed/);
});
