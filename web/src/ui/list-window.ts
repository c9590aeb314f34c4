import { type RefObject, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { useSize } from './measure.ts';

export const ROW_HEIGHT = 32;
const HEAD_HEIGHT = 32;
// Browsers cap an element's height below what a million rows need, so past this the scroll is scaled.
const MAX_HEIGHT = 8_000_000;
const OVERSCAN = 5;

/** Which part of a long list is in view, and whether the reader is busy with it. */
export interface ListWindow {
  scroller: RefObject<HTMLDivElement | null>;
  /** The rows to ask for. */
  slice: { offset: number; limit: number };
  /** How far down the list the view begins, in unscaled pixels. */
  top: number;
  width: number;
  height: number;
  /** The row that the keyboard is on. */
  active: number | undefined;
  /** Rows must not move now. */
  isEngaged: boolean;
  setTop(top: number): void;
  setActive(index: number | undefined): void;
  setPointed(isPointed: boolean): void;
  reset(): void;
}

/** Where the reader left each list, for Back. A link starts at the top, and follows. */
const placesLeft = new Map<string, { top: number; active: number | undefined }>();
let cameBack = false;
// The router announces pushState as an event of that name.
for (const type of ['popstate', 'pushState']) {
  addEventListener(type, () => {
    cameBack = type === 'popstate';
  });
}

/** A change of `resetKey` goes back to the first row. */
export function useListWindow(resetKey: string): ListWindow {
  const scroller = useRef<HTMLDivElement>(null);
  const { width, height: fullHeight } = useSize(scroller, { width: innerWidth, height: innerHeight });
  const height = Math.max(0, fullHeight - HEAD_HEIGHT);
  const [left] = useState(() => (cameBack ? placesLeft.get(location.pathname + resetKey) : undefined));
  const [top, setTop] = useState(left?.top ?? 0);
  const [active, setActive] = useState(left?.active);
  useEffect(() => {
    placesLeft.set(location.pathname + resetKey, { top, active });
  }, [resetKey, top, active]);
  useEffect(() => {
    if (left?.active !== undefined) scroller.current?.focus();
  }, [left]);
  const [isPointed, setPointed] = useState(false);
  const [key, setKey] = useState(resetKey);
  const reset = (): void => {
    setTop(0);
    setActive(undefined);
    setPointed(false);
  };
  if (key !== resetKey) {
    setKey(resetKey);
    reset();
  }
  // In steps, so that a little scrolling asks for nothing new.
  const offset = Math.max(0, (Math.floor(top / ROW_HEIGHT / OVERSCAN) - 1) * OVERSCAN);
  const slice = {
    offset,
    limit: Math.ceil(height / ROW_HEIGHT) + (top === 0 ? 2 : 3 * OVERSCAN),
  };
  const isEngaged = isPointed || top > 0 || active !== undefined;
  return { scroller, slice, top, width, height, active, isEngaged, setTop, setActive, setPointed, reset };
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
  const isInStep = (): boolean => Math.abs(scrollTop.current - top / scale) < 1;
  useLayoutEffect(() => {
    if (!scroller.current || isInStep()) return;
    scrollTop.current = top / scale;
    scroller.current.scrollTop = scrollTop.current;
  }, [top, scale]);
  return {
    bodyHeight,
    topOf: (index) => index * ROW_HEIGHT - top + top / scale,
    onScroll() {
      const place = scroller.current?.scrollTop ?? 0;
      // Our own move is reported too, and rounded.
      if (Math.abs(place - scrollTop.current) < 1 && place > 0) return;
      scrollTop.current = place;
      setTop(place >= bodyHeight - height - 1 ? lastTop : place * scale);
    },
    reveal(index) {
      setTop(Math.min(Math.max(top, (index + 1) * ROW_HEIGHT - height), index * ROW_HEIGHT));
    },
  };
}
