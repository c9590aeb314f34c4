import type { Range } from '../../client/range.ts';
import { useStatus } from '../../client/status.ts';
import { isWhole } from '../../engine/status.ts';

/** Whether every event of the range is held. Older ones need not be. */
export function useIsRangeHeld({ rangeMs }: Range, now: number | undefined): boolean {
  return useStatus((status) => {
    const reachesBack = (status.first?.time ?? Infinity) < (now ?? Number.NaN) - (rangeMs ?? Infinity);
    return isWhole(reachesBack ? { ...status, first: { seq: 1, time: undefined } } : status);
  });
}
