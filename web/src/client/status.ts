import { atom } from 'nanostores';
import { useSyncExternalStore } from 'react';
import type { Status } from '../engine/status.ts';
import { NOT_STARTED } from '../engine/sync/session-status.ts';

export const engineStatus = atom<Status>({
  ...NOT_STARTED,
  now: Date.now(),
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
  return useSyncExternalStore(engineStatus.listen, () => pick(engineStatus.get()));
}

export const useWholeStatus = (): Status => useStatus((status) => status);
