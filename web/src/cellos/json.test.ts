import { expect, test } from 'vitest';
import { booleanOf, numberOf, timeOf } from './json.ts';

test.each([
  ['2026-12-01T08:00:00.123456789+00:00', '2026-12-01T08:00:00.123Z'],
  ['2026-12-01T08:00:00+0000', '2026-12-01T08:00:00Z'],
  ['2026-12-01T13:30:00.5+0530', '2026-12-01T08:00:00.5Z'],
  ['2026-12-01 03:00:00-05', '2026-12-01T08:00:00Z'],
  ['2026-12-01t08:00:00z', '2026-12-01T08:00:00Z'],
  ['2026-12-01T08:00:00,25Z', '2026-12-01T08:00:00.25Z'],
  ['2026-12-01T08:00Z', '2026-12-01T08:00:00Z'],
  ['2026-12-01 08:00:00.1 +0000 UTC', '2026-12-01T08:00:00.1Z'],
  ['2026-12-31T08:00:00-00:00', '2026-12-31T08:00:00Z'],
  ['2016-12-31T23:59:60Z', '2016-12-31T23:59:59.999Z'],
])('the time %s', (text, same) => {
  expect(timeOf(text)).toBe(Date.parse(same));
});

test.each(['7', '2026-02-30T08:00:00Z', '2026-13-01T08:00:00Z', '2026-12-01T08:00:00', 1796112000])(
  '%j is no time',
  (value) => expect(timeOf(value)).toBeUndefined(),
);

test('numbers and booleans may come as strings', () => {
  expect([0, '0', '-1', '2.5', '1e3'].map(numberOf)).toEqual([0, 0, -1, 2.5, 1000]);
  expect(['', ' ', '0x10', '1e999', '1 s', null, true].map(numberOf)).toEqual(Array(7).fill(undefined));
  expect([true, 'true', 'false', 'no', 0].map(booleanOf)).toEqual([true, true, false, undefined, undefined]);
});
