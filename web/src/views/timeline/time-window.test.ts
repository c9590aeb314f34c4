import { expect, test } from 'vitest';
import { panned, revealing, ticksOf, windowOf, zoomed } from './time-window.ts';

const HOUR = 3_600_000;
const extent = { earliest: 0, latest: 10 * HOUR };
const later = { earliest: 0, latest: 11 * HOUR };

test('zooming keeps the time under the pointer in place', () => {
  const quarter = ({ from, to }) => from + (to - from) / 4;
  expect(quarter(windowOf(zoomed({}, extent, 0.1, 0.25), extent))).toBeCloseTo(quarter(windowOf({}, extent)));
});

test('zooming all the way out fits all runs again', () => {
  expect(zoomed({ span: HOUR, end: HOUR }, extent, 50, 0.5)).toEqual({});
});

test('it follows until panned, and again when panned to the end', () => {
  const following = zoomed({}, extent, 0.1);
  expect(windowOf(following, later).to).toBeGreaterThan(later.latest);
  const pinned = panned(following, extent, -1);
  expect(windowOf(pinned, later)).toEqual(windowOf(pinned, extent));
  expect(panned(pinned, extent, 2)).toEqual(following);
});

test('a window cannot leave the runs', () => {
  expect(windowOf({ span: HOUR, end: -99 * HOUR }, extent).to).toBeGreaterThan(0);
  expect(windowOf({ span: HOUR, end: 99 * HOUR }, extent).from).toBeLessThan(extent.latest);
});

test('a run out of view is brought to the middle', () => {
  const zoom = revealing({ span: HOUR }, extent, { from: 2 * HOUR, to: 2 * HOUR + 1 });
  expect(windowOf(zoom, extent).from).toBeCloseTo(1.5 * HOUR);
});

test('ticks are round in the chosen zone', () => {
  expect(ticksOf({ from: 0, to: 3 * HOUR }, 3, 5.5 * HOUR).times).toEqual([
    0.5 * HOUR,
    1.5 * HOUR,
    2.5 * HOUR,
  ]);
});
