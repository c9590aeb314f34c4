import { type RefObject, useCallback, useLayoutEffect, useRef, useState } from 'react';
import type { Grouping, LaneRow, TimelineQuestion } from '../../engine/answers/timeline/timeline.ts';
import { useKeptForBack } from '../../ui/kept-for-back.ts';
import { useSize } from '../../ui/measure.ts';
import { LANE_HEIGHT } from './bars.ts';
import type { Cursor } from './cursor.ts';

export const AXIS_HEIGHT = 28;
const OVERSCAN = 12;

/** Which lanes are in view, and where the reader is among them. */
export interface Lanes {
  question: TimelineQuestion;
  scroller: RefObject<HTMLDivElement | null>;
  top: number;
  /** Of the part below the axis. */
  height: number;
  cursor: Cursor | undefined;
  onScroll(): void;
  setPointed(isPointed: boolean): void;
  /** Also scrolls to it. */
  setCursor(cursor: Cursor | undefined): void;
  fold(group: LaneRow['group']): void;
}

export function useLanes(q: string, by: Grouping): Lanes {
  const scroller = useRef<HTMLDivElement>(null);
  const height = Math.max(0, useSize(scroller).height - AXIS_HEIGHT);
  const [top, setTop] = useState(0);
  const [isPointed, setPointed] = useState(false);
  const [{ cursor, opened }, change] = useKeptForBack<{ cursor?: Cursor; opened: readonly string[] }>(
    `lanes ${by} ${q}`,
    (before) => ({ opened: before?.opened ?? [] }),
  );
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new filter or grouping starts at the top
  useLayoutEffect(() => void scroller.current?.scrollTo({ top: 0 }), [q, by]);
  const fold = useCallback(
    ({ key, isUnfolded }: LaneRow['group']): void => {
      change({ opened: isUnfolded ? opened.filter((other) => other !== key) : [...opened, key] });
    },
    [change, opened],
  );
  // In steps, so that a little scrolling asks for nothing new.
  const offset = Math.max(0, (Math.floor(top / LANE_HEIGHT / OVERSCAN) - 1) * OVERSCAN);
  const limit = Math.ceil(height / LANE_HEIGHT) + 3 * OVERSCAN;
  return {
    question: { q, by, opened, isPinned: isPointed || cursor !== undefined, offset, limit },
    scroller,
    top,
    height,
    cursor,
    onScroll: () => setTop(Math.round(scroller.current?.scrollTop ?? 0)),
    setPointed,
    setCursor(next) {
      change({ cursor: next });
      const y = next ? next.lane * LANE_HEIGHT : undefined;
      if (y !== undefined)
        scroller.current?.scrollTo({ top: Math.min(Math.max(top, y + LANE_HEIGHT - height), y) });
    },
    fold,
  };
}
