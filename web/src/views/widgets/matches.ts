import { useStatus } from '../../client/status.ts';
import { useAwaitsOlderMatches } from '../../client/use-older-matches.ts';
import { isStillLoading } from '../../engine/status.ts';
import { useQ } from './filter-box.tsx';

/** A list's count for `data-matches`. Undefined while the answer is not whole, or more history is on its way. */
export function useMatches(total: number | undefined, isFinal: boolean): number | undefined {
  const isLoading = useStatus((status) => isStillLoading(status) || status.past?.fetching !== undefined);
  const awaitsOlder = useAwaitsOlderMatches(useQ());
  return isFinal && !isLoading && !awaitsOlder ? total : undefined;
}
