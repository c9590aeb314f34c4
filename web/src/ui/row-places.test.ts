import { expect, test } from 'vitest';
import { RowPlacer, SHEET_ROWS } from './row-places.ts';

test('rows that stay keep their elements and their places', () => {
  const placer = new RowPlacer();
  const before = placer.place([3, 2, 1]);
  const after = placer.place([5, 4, 3]);
  expect(after.first).toBe(before.first - 2);
  expect(after.keys[2]).toBe(before.keys[0]);
  expect(new Set([...before.keys, ...after.keys]).size).toBe(5);
});

test('rows that are all new take over the old elements, in the same places', () => {
  const placer = new RowPlacer();
  const before = placer.place(['a', 'b']);
  expect(placer.place(['c', 'd'])).toEqual(before);
});

test.each([1, -1])('rows never leave the sheet, moving by %i', (step) => {
  const placer = new RowPlacer();
  const firsts = Array.from(
    { length: 2 * SHEET_ROWS },
    (_, n) => placer.place([0, 1, 2].map((at) => n * step + at)).first,
  );
  expect(Math.min(...firsts)).toBeGreaterThanOrEqual(0);
  expect(Math.max(...firsts)).toBeLessThanOrEqual(SHEET_ROWS - 3);
});
