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

test('the first rows of a long list follow a change in any of its blocks', () => {
  const list = orderedList<{ id: number; rank: number }>(({ id }) => id);
  const items = Array.from({ length: 7000 }, (_, id) => ({ id, rank: (id * 7919) % 7000 }));
  const byRank = (a, b) => a.rank - b.rank;
  for (let change = 0; change < 20; change++) {
    const id = (change * 2503) % 7000;
    items[id] = { id, rank: change % 2 === 0 ? -change - 1 : 7000 + change };
    const isReversed = change % 5 === 4;
    const question = { q: '', sort: { key: 'rank', isReversed }, offset: 0, limit: 5 };
    const sorted = isReversed ? items.toSorted(byRank).reverse() : items.toSorted(byRank);
    expect(list(context, question, byRank, [...items]).rows).toEqual(sorted.slice(0, 5));
  }
});
