import { expect, test } from 'vitest';
import { CI_FLEET, LAP_EVENTS, ninetyDays, realFleet, SIX_CELLS } from './real-fleet.ts';

const eventsOf = (eventAt, from, length) => Array.from({ length }, (_, n) => JSON.parse(eventAt(from + n)));

test('each lap has the recording’s runs, with fresh ids, after the lap before', () => {
  const eventAt = realFleet();
  const laps = [0, 1, 3000].map((lap) => eventsOf(eventAt, lap * LAP_EVENTS, LAP_EVENTS));
  const all = laps.flat();
  const signed = all.filter(({ data }) => data.signature);
  expect([LAP_EVENTS, SIX_CELLS.lapRuns]).toEqual([1515, 181]);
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

test('in CI each lap also has its own cells and pipelines, of the same jobs', () => {
  const eventAt = CI_FLEET.play();
  const laps = [0, 1, 200].map((lap) => eventsOf(eventAt, lap * CI_FLEET.lapEvents, CI_FLEET.lapEvents));
  const kinds = (events, read) => new Set(events.map(({ data }) => read(data)).filter(Boolean)).size;
  const growth = (read) => kinds(laps.flat(), read) / kinds(laps[0], read);
  expect(growth(({ cellId }) => cellId?.startsWith('gh-') && cellId)).toBe(3);
  expect(growth(({ correlation }) => correlation?.platform === 'github' && correlation.externalRunId)).toBe(
    3,
  );
  expect(growth(({ correlation }) => correlation?.externalJobId)).toBe(1);
});
