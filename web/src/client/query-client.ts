import { notifyManager, QueryClient } from '@tanstack/react-query';

// Answers and the status that goes with them reach the page in one task, and so in one frame.
notifyManager.setScheduler(queueMicrotask);

export const queryClient = new QueryClient({
  defaultOptions: {
    mutations: { networkMode: 'always' },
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
