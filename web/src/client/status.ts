import { useSyncExternalStore } from 'react';
import type { Status } from '../engine/status.ts';
import { Observable } from '../ui/observable.ts';

export const engineStatus = new Observable<Status>({
  connection: 'connecting',
  isCatchingUp: false,
  behind: 0,
  unfilled: 0,
  isListing: false,
  clockOffset: 0,
  now: Date.now(),
  unreadableFrames: 0,
  revision: 0,
  historyId: 0,
  seq: 0,
  events: 0,
  gapCount: 0,
  latestGaps: [],
  droppedCells: 0,
  droppedFormations: 0,
});

/** The status changes many times a second, so pick only the part that is needed. */
export function useStatus<Part>(pick: (status: Status) => Part): Part {
  return useSyncExternalStore(engineStatus.subscribe, () => pick(engineStatus.get()));
}

export const useWholeStatus = (): Status => useStatus((status) => status);
