import { notifyManager, QueryClient } from '@tanstack/react-query';
import { type Remote, wrap } from 'comlink';
import { useSyncExternalStore } from 'react';
import type { Engine } from '../../engine/engine.ts';
import type { Status } from '../../engine/status.ts';
import { Observable } from '../../ui/observable.ts';

const worker = new Worker(new URL('../../engine/worker.ts', import.meta.url), { type: 'module' });

export const engine: Remote<Engine> = wrap<Engine>(worker);

// Answers and the status that goes with them reach the page in one task, and so in one frame.
notifyManager.setScheduler(queueMicrotask);

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The engine is asked again when it says that something changed, and it needs no network.
      staleTime: Number.POSITIVE_INFINITY,
      networkMode: 'always',
      gcTime: 0,
      retry: false,
      throwOnError: true,
    },
  },
});

export const engineStatus = new Observable<Status>({
  connection: 'connecting',
  isCatchingUp: false,
  unreadableFrames: 0,
  revision: 0,
  historyId: 0,
  seq: 0,
  events: 0,
  gapCount: 0,
  latestGaps: [],
  droppedCells: 0,
});

/** The status changes many times a second, so pick only the part that is needed. */
export function useStatus<Part>(pick: (status: Status) => Part): Part {
  return useSyncExternalStore(engineStatus.subscribe, () => pick(engineStatus.get()));
}

export const useWholeStatus = (): Status => useStatus((status) => status);
