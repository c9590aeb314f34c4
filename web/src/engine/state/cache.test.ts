import { expect, test } from 'vitest';
import { contextOf, SMALL, storeOf } from '../testing/contexts.ts';
import { cached } from './cache.ts';
import { MOMENT } from './context.ts';

const store = storeOf([{}, {}, {}]);

test('a value is kept until something that it named changes, also through another cached value', () => {
  const inner = cached((context) => {
    context.dependOn(MOMENT);
    return context.at;
  });
  const outer = cached((context, subject) => ({ at: inner(context, subject) }));
  inner(contextOf(store, 1), store);
  const first = outer(contextOf(store, 1), store);
  expect(outer(contextOf(store, 1, 0), store)).toBe(first);
  expect(outer(contextOf(store, 2), store)).toEqual({ at: 2 });
});

test('the last few lists of arguments are kept, and arrays are compared by their items', () => {
  const made = cached((_context, _subject, _parts) => ({}), 2);
  const context = contextOf(store);
  const [a, b, c] = [{}, {}, {}];
  for (const parts of [[a], [b], [a], [c]]) made(context, store, parts);
  expect([a, b, c].map((part) => made.has(context, store, [part]))).toEqual([true, false, true]);
});

test('what goes unused while the window moves on is let go, and what is used is kept', () => {
  const moving = storeOf([], { ...SMALL, events: 70 });
  const made = cached((_context, _subject) => ({}));
  const [used, unused] = [{}, {}];
  const first = made(contextOf(moving), used);
  made(contextOf(moving), unused);
  for (let seq = 1; seq <= 140; seq++) {
    moving.append({ seq, text: '{}', value: {} });
    moving.keepWindow();
    expect(made(contextOf(moving), used)).toBe(first);
  }
  expect(made.has(contextOf(moving), unused)).toBe(false);
});
