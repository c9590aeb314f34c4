// @vitest-environment happy-dom
import { act, cleanup, renderHook } from '@testing-library/react';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { noteArrival } from './kept-for-back.ts';
import { ROW_HEIGHT, useListWindow, useScroll } from './list-window.ts';

beforeEach(() => noteArrival({ path: '/runs', isReturn: false }));
afterEach(cleanup);

function show(total: number, key = 'all') {
  const scroller = document.createElement('div');
  const { result, rerender, unmount } = renderHook(
    (props) => {
      const window = useListWindow(props.key);
      return { ...window, ...useScroll({ ...window, scroller: { current: scroller } }, props.total) };
    },
    { initialProps: { key, total } },
  );
  const scrollTo = (place: number) => {
    scroller.scrollTop = place;
    act(() => result.current.onScroll());
  };
  return { now: () => result.current, scroller, scrollTo, rerender, unmount };
}

test.each([100, 1_000_000])('wherever %i rows are scrolled to, those in view are asked for', (total) => {
  const { now, scrollTo } = show(total);
  const end = now().bodyHeight - now().height;
  for (const share of [0, 0.0001, 0.3, 0.77, 1]) {
    scrollTo(share * end);
    const { slice, top, height } = now();
    expect(slice.offset).toBeLessThanOrEqual(top / ROW_HEIGHT);
    expect(slice.offset + slice.limit).toBeGreaterThanOrEqual((top + height) / ROW_HEIGHT);
  }
  expect(now().topOf(total - 1) + ROW_HEIGHT).toBeCloseTo(now().bodyHeight);
  expect(now().bodyHeight).toBeLessThanOrEqual(8_000_000);
});

test('the rounded echo of its own scrolling does not move a scaled list', () => {
  const { now, scroller, scrollTo } = show(1_000_000);
  act(() => now().reveal(500_001));
  const { top, height } = now();
  expect(top + height).toBe(500_002 * ROW_HEIGHT);
  scrollTo(Math.round(scroller.scrollTop));
  expect(now().top).toBe(top);
});

test('rows that arrive do not move the reader, though the scale changes', () => {
  const { now, scrollTo, rerender, scroller } = show(500_000);
  scrollTo(4_000_000);
  const { top } = now();
  rerender({ key: 'all', total: 1_000_000 });
  scrollTo(scroller.scrollTop);
  expect([now().top, scroller.scrollTop < 2_100_000]).toEqual([top, true]);
});

test('a new filter starts at the top and follows, even under the pointer', () => {
  const { now, scrollTo, rerender } = show(1000);
  act(() => now().setPointed(true));
  scrollTo(3200);
  expect(now().isEngaged).toBe(true);
  rerender({ key: 'failed', total: 1000 });
  expect(now()).toMatchObject({ top: 0, isEngaged: false, slice: { offset: 0 } });
});

test.each([
  [true, 3200],
  [false, 0],
])('on a return by Back (%s) the list is at %i', (isReturn, top) => {
  const left = show(1000);
  left.scrollTo(3200);
  left.unmount();
  noteArrival({ path: '/runs', isReturn });
  expect(show(1000).scroller.scrollTop).toBe(top);
});
