import { expect, test } from 'vitest';
import { Gatherer } from './gatherer.ts';

/** The notices of two minutes, given each second's matches. */
function noticesOf(matchesAt: (second: number) => number) {
  const gatherer = new Gatherer();
  return Array.from({ length: 120 }, (_, second) => second).flatMap((second) => {
    const notice = gatherer.add({ count: matchesAt(second), latest: [] }, second * 1000);
    return notice ? [[second, notice.count, notice.isUpdate ? 'update' : 'alert']] : [];
  });
}

test('matches that are far apart each get a prompt notice', () => {
  expect(noticesOf((second) => Number(second % 60 === 0))).toEqual([
    [2, 1, 'alert'],
    [62, 1, 'alert'],
  ]);
});

test('a burst is one notice', () => {
  expect(noticesOf((second) => (second < 3 ? 500 : 0))).toEqual([[4, 1500, 'alert']]);
});

test('a long flood alerts once, and its notice ends with the whole count', () => {
  expect(noticesOf((second) => (second < 60 ? 10 : 0))).toEqual([
    [5, 60, 'alert'],
    [35, 360, 'update'],
    [64, 600, 'update'],
  ]);
});
