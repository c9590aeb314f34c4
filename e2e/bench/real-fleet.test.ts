import { expect, test } from 'vitest';
import { LAP_EVENTS, LAP_RUNS, ninetyDays, realFleet } from './real-fleet.ts';

const eventsOf = (eventAt, from, length) => Array.from({ length }, (_, n) => JSON.parse(eventAt(from + n)));

test('each lap has the recording’s runs, with fresh ids, after the lap before', () => {
  const eventAt = realFleet();
  const laps = [0, 1, 3000].map((lap) => eventsOf(eventAt, lap * LAP_EVENTS, LAP_EVENTS));
  const all = laps.flat();
  const signed = all.filter(({ data }) => data.signature);
  expect([LAP_EVENTS, LAP_RUNS]).toEqual([1515, 181]);
  expect(new Set(all.map(({ id }) => id)).size).toBe(3 * 1515);
  expect(new Set(signed.map(({ data }) => data.signature)).size).toBe(3 * 365);
  expect(signed.filter(({ id, time, data }) => data.event.id !== id || data.event.time !== time)).toEqual([]);
  expect(laps[1][0].time > laps[0].at(-1).time).toBe(true);
  expect(eventAt(LAP_EVENTS + 12)).toContain('"authorityEfficiency":1.0,');
});

test('ninety days end just before the present', () => {
  const eventAt = ninetyDays(5_000_000);
  const daysAgo = (index) => (Date.now() - Date.parse(JSON.parse(eventAt(index)).time)) / 86_400_000;
  expect(daysAgo(0)).toBeCloseTo(90, 1);
  expect(daysAgo(4_999_999)).toBeGreaterThan(0);
  expect(daysAgo(4_999_999)).toBeLessThan(0.05);
});
