import { expect, test } from 'vitest';
import { events } from '../answers/events/events.ts';
import { histogram } from '../answers/histograms/events.ts';
import { Context } from '../state/context.ts';
import { contextOf, fixture, storeOf } from '../testing/contexts.ts';

const [MINUTE, DAY] = [60_000, 86_400_000];
const START = Date.UTC(2026, 11, 1, 8);
const NOW = START + 20 * DAY;
const minutes = (count: number, from = START) => Array.from({ length: count }, (_, n) => from + n * MINUTE);
const timed = (times: number[]) => storeOf(times.map((time) => ({ time: new Date(time).toISOString() })));
const asFile = (store, at?: number) => new Context(store, { at, isUtc: true }, { now: () => NOW }, undefined);

test('one event from 1970 is left off the chart, and counted', () => {
  const store = storeOf(fixture('one-1970-event.jsonl').trim().split('\n'));
  const chart = histogram(asFile(store), { q: '' });
  expect(chart).toMatchObject({ start: START, step: 30_000, wild: 1, untimed: 0 });
  expect(chart.buckets.reduce((sum, { count }) => sum + count, 0)).toBe(60);
  expect(histogram(asFile(store), { q: 'cell:no-clock' })).toMatchObject({ wild: 0, step: 10 });
});

test.each([
  ['1970, first', [0, ...minutes(60)]],
  ['1970, most of them', [...minutes(30), ...minutes(100, 0), ...minutes(30, START + 30 * MINUTE)]],
  ['9999, last', [...minutes(60), Date.UTC(9999, 0)]],
  ['a year ago, first', [START - 365 * DAY, ...minutes(60)]],
  ['next week, last', [...minutes(60), NOW + 7 * DAY]],
  [
    'days off, both ways',
    [...minutes(30), START - 3 * DAY, START + 3 * DAY, ...minutes(30, START + 30 * MINUTE)],
  ],
])('wild times: %s', (_, times) => {
  const context = asFile(timed(times));
  expect(context.timeScale).toEqual({ from: START, to: START + 59 * MINUTE });
  expect(context.now).toBe(START + 59 * MINUTE);
  expect(histogram(context, { q: '' }).wild).toBe(times.length - 60);
});

test.each([
  ['a run long before the rest', [START - 80 * DAY, ...minutes(60)]],
  ['a run long after the rest', [...minutes(60), START + 15 * DAY]],
  ['one event a week', Array.from({ length: 12 }, (_, n) => START - (12 - n) * 7 * DAY)],
  ['a browser whose clock is behind', minutes(600, NOW - 400 * MINUTE)],
])('no wild time: %s', (_, times) => {
  expect(asFile(timed(times)).timeScale).toEqual({ from: times[0], to: times.at(-1) });
});

test('the moment of an event with a wild time is that of the event before', () => {
  const store = timed([...minutes(5), 0, ...minutes(5, START + 5 * MINUTE)]);
  expect(contextOf(store, 6, NOW).now).toBe(START + 4 * MINUTE);
});

test('in a file, relative times count from its end', () => {
  const context = asFile(timed([...minutes(60), Date.UTC(2099, 0)]));
  expect(events(context, { q: 'time:>-5m time:<2027-01-01', offset: 0, limit: 1 }).total).toBe(5);
});
