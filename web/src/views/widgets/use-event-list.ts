import { useState } from 'react';
import { useAt } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import { type Answered, useAnswer } from '../../client/use-answer.ts';
import type { EventsAnswer } from '../../engine/answers/events/events.ts';
import type { Scope } from '../../engine/query/asked.ts';
import { useKeptForBack } from '../../ui/kept-for-back.ts';
import { useShortcuts } from '../../ui/shortcuts.ts';
import { type ListState, useList } from './use-list.ts';

export interface EventList extends ListState<'seq'>, Answered<EventsAnswer> {
  isPaused: boolean;
  setPaused(isPaused: boolean): void;
}

interface Pausing {
  isByHand: boolean;
  /** The newest event that the paused list shows, and the history and moment that it belongs to. */
  pause: { seq: number; view: string } | undefined;
}

/** Follows new events until the reader scrolls, points or picks one. */
export function useEventList(scope?: Scope): EventList {
  const list = useList(['seq']);
  const { q, sort, offset, limit } = list.question;
  const { window } = list.table;
  const view = `${useStatus((status) => status.historyId)} ${useAt()}`;
  const [{ isByHand, pause }, change, isRestored] = useKeptForBack<Pausing>(
    `pause ${window.key}`,
    (before) => (before?.isByHand ? before : { isByHand: false, pause: undefined }),
  );
  // Back restores a pause that only the pointer caused, so that the clicked row is still in view.
  const [restoredPause] = useState(isRestored && !window.isEngaged ? pause : undefined);
  const isPaused = isByHand || window.isEngaged || (pause !== undefined && pause === restoredPause);
  // Oldest first, new events join at the end and move nothing.
  const pausedAt = isPaused && pause?.view === view && (isByHand || !sort.isReversed) ? pause.seq : undefined;
  const { answer, problem, isBehind } = useAnswer('events', {
    q,
    scope,
    offset,
    limit,
    pausedAt,
    isOldestFirst: sort.isReversed,
  });
  if (!isPaused && pause) change({ pause: undefined });
  if (isPaused && pause?.view !== view && answer && !isBehind) change({ pause: { seq: answer.head, view } });
  const setPaused = (next: boolean): void => {
    change(next ? { isByHand: true } : { isByHand: false, pause: undefined });
    if (!next) window.reset();
  };
  useShortcuts({ Escape: isPaused ? () => setPaused(false) : undefined }, { isFallback: true });
  return { ...list, answer, problem, isBehind: answer?.q !== q, isPaused, setPaused };
}
