import { expect, test } from 'vitest';
import { contextOf, storeOf } from '../testing/contexts.ts';
import { MOST_LATE_ROWS, orderedList } from './ordered-list.ts';

const context = contextOf(storeOf([]));

test('a pinned list keeps its rows as they leave the window, until too many have joined it', () => {
  const list = orderedList<{ id: number }>(({ id }) => id);
  const items = Array.from({ length: MOST_LATE_ROWS + 101 }, (_, id) => ({ id }));
  const show = (to: number, isPinned: boolean) => {
    const question = { q: '', sort: { key: 'id', isReversed: false }, offset: 0, limit: 1, isPinned };
    const { rows, total } = list(context, question, (a, b) => b.id - a.id, items.slice(to - 100, to));
    return [rows[0].id, total];
  };
  expect(show(100, false)).toEqual([99, 100]);
  for (let to = 200; to < items.length; to += 100) expect(show(to, true)).toEqual([99, to]);
  expect(show(items.length, true)).toEqual([items.length - 1, 100]);
});

test('a list with over 200 rows on screen skips no row when it is scrolled', () => {
  const list = orderedList<{ id: number }>(({ id }) => id);
  const items = Array.from({ length: 1000 }, (_, id) => ({ id }));
  const show = (offset: number) => {
    const question = {
      q: '',
      sort: { key: 'id', isReversed: false },
      offset,
      limit: 250,
      isPinned: offset > 0,
    };
    return list(context, question, (a, b) => a.id - b.id, items).rows;
  };
  expect(show(0)).toEqual(items.slice(0, 250));
  expect(show(100)).toEqual(items.slice(100, 350));
});
