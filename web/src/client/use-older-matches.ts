import { useStatus } from './status.ts';

/** More matches of the filter are on their way from the server, so its count is not final. */
export function useAwaitsOlderMatches(q: string): boolean {
  return useStatus(({ past, history, fault }) => {
    if (!history || history.older === 0 || fault || q.trim() === '') return false;
    // Only a time range fetches by itself, and the engine may not have told of it yet.
    if (past?.q !== q.trim()) return /time:/i.test(q);
    return past.search?.state === 'running' || (past.fetching !== undefined && !past.fetching.fault);
  });
}
