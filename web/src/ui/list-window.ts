import { type RefObject, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { useKeptForBack } from './kept-for-back.ts';
import { type SelectedRows, useSelectedRows } from './list-selection.ts';
import { useSize } from './measure.ts';

export const ROW_HEIGHT = 32;
const HEAD_HEIGHT = 32;
// Browsers cap an element's height below what a million rows need, so past this the scroll is scaled.
const MAX_HEIGHT = 8_000_000;
const OVERSCAN = 5;
// A selection lives in the rows' elements, so they are kept while the view is within this many rows.
const SELECTION_REACH = 1000;
const CARET_REACH = 300;

/** Which part of a long list is in view, and whether the reader is busy with it. */
export interface ListWindow {
  /** Names the list, with its filter and order. */
  key: string;
  scroller: RefObject<HTMLDivElement | null>;
  /** The rows to ask for. */
  slice: { offset: number; limit: number };
  /** How far down the list the view begins, in unscaled pixels. */
  top: number;
  width: number;
  height: number;
  /** The row that the keyboard is on. */
  active: number | undefined;
  /** The reader is scrolling, pointing, selecting or on a row, so rows must not move. */
  isEngaged: boolean;
  setTop(top: number): void;
  setActive(index: number | undefined): void;
  setPointed(isPointed: boolean): void;
  /** One of the rows in view is open beside the list. */
  setHasOpenRow(hasOpenRow: boolean): void;
  reset(): void;
}

type Slice = ListWindow['slice'];

const AT_TOP: Pick<ListWindow, 'top' | 'active'> = { top: 0, active: undefined };

/** Widens the slice to include the selected rows. Undefined if they are too far away. */
function withSelected({ offset, limit }: Slice, { first, last, isCaret }: SelectedRows): Slice | undefined {
  const from = Math.min(offset, first);
  const length = Math.max(offset + limit, last + 1) - from;
  return length > (isCaret ? CARET_REACH : SELECTION_REACH) ? undefined : { offset: from, limit: length };
}

/** A change of `key` goes back to the first row. */
export function useListWindow(key: string): ListWindow {
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height: fullHeight } = useSize(scroller, { width: innerWidth, height: innerHeight });
  const height = Math.max(0, fullHeight - HEAD_HEIGHT);
  const [{ top, active }, move] = useKeptForBack(`list ${key}`, () => AT_TOP);
  const [pointedKey, setPointedKey] = useState<string>();
  const [hasOpenRow, setHasOpenRow] = useState(false);
  const selected = useSelectedRows(scroller);
  // In steps, so that a little scrolling asks for nothing new.
  const offset = Math.max(0, (Math.floor(top / ROW_HEIGHT / OVERSCAN) - 1) * OVERSCAN);
  const inView = { offset, limit: Math.ceil(height / ROW_HEIGHT) + (top === 0 ? 2 : 3 * OVERSCAN) };
  const slice = selected ? withSelected(inView, selected) : inView;
  // A selection too far away to stay rendered is cleared, or a copy would silently lack rows.
  const losesSelection = slice === undefined;
  useEffect(() => {
    if (losesSelection) getSelection()?.removeAllRanges();
  }, [losesSelection]);
  const hasSelection = selected?.isCaret === false;
  return {
    key,
    scroller,
    slice: slice ?? inView,
    top,
    width,
    height,
    active,
    isEngaged: pointedKey === key || top > 0 || active !== undefined || hasSelection || hasOpenRow,
    setTop: (next) => move({ top: next }),
    setActive: (index) => move({ active: index }),
    setPointed: (isPointed) => setPointedKey(isPointed ? key : undefined),
    setHasOpenRow,
    reset() {
      move(AT_TOP);
      setPointedKey(undefined);
      setHasOpenRow(false);
      if (selected) getSelection()?.removeAllRanges();
    },
  };
}

export interface Scroll {
  bodyHeight: number;
  /** Where a row stands in the body. */
  topOf(index: number): number;
  onScroll(): void;
  reveal(index: number): void;
}

/** Keeps the scrollbar and the window in step. */
export function useScroll({ scroller, top: wanted, height, setTop }: ListWindow, total: number): Scroll {
  const bodyHeight = Math.min(total * ROW_HEIGHT, MAX_HEIGHT);
  const lastTop = Math.max(0, total * ROW_HEIGHT - height);
  const scale = lastTop > 0 ? lastTop / (bodyHeight - height) : 1;
  const top = Math.min(wanted, lastTop);
  // Remembered, because touching scrollTop forces a layout and interrupts a wheel.
  const scrollTop = useRef(0);
  useLayoutEffect(() => {
    if (!scroller.current || Math.abs(scrollTop.current - top / scale) < 1) return;
    scrollTop.current = top / scale;
    scroller.current.scrollTop = scrollTop.current;
  }, [scroller, top, scale]);
  return {
    bodyHeight,
    topOf: (index) => index * ROW_HEIGHT - top + top / scale,
    onScroll() {
      const reported = scroller.current?.scrollTop ?? 0;
      // Setting scrollTop fires a scroll event too, with a rounded value. Ignore that echo.
      if (Math.abs(reported - scrollTop.current) < 1 && reported > 0) return;
      scrollTop.current = reported;
      setTop(reported >= bodyHeight - height - 1 ? lastTop : reported * scale);
    },
    reveal(index) {
      setTop(Math.min(Math.max(top, (index + 1) * ROW_HEIGHT - height), index * ROW_HEIGHT));
    },
  };
}
