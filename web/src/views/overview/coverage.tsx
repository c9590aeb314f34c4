import type { ReactNode } from 'react';
import type { Range } from '../../client/range.ts';
import { useStatus } from '../../client/status.ts';
import { isWhole } from '../../engine/status.ts';
import { Tag } from '../../ui/controls.tsx';
import { Time } from '../../ui/time.tsx';

/** Whether every event of the range is loaded. Older ones need not be. */
export function useIsRangeLoaded({ rangeMs }: Range, now: number | undefined): boolean {
  return useStatus((status) => {
    const from = (status.past?.shown ?? status).first?.time ?? Infinity;
    const reachesBack = from < (now ?? Number.NaN) - (rangeMs ?? Infinity);
    return isWhole(reachesBack ? { ...status, first: { seq: 1, time: undefined } } : status);
  });
}

/** Says what is lacking of a range that is not all loaded. */
export function Coverage(): ReactNode {
  const from = useStatus((status) => (status.past?.shown ?? status).first?.time);
  const hasHoles = useStatus((status) => !isWhole({ ...status, first: { seq: 1, time: undefined } }));
  const isAllKept = useStatus(({ history, past }) => history?.older === 0 && !past?.shown);
  const file = useStatus((status) => status.file);
  if (file?.ofReport?.lost === 0) return <Tag>Only the runs of this report</Tag>;
  if (hasHoles || from === undefined) return <Tag>Partial: some events are missing</Tag>;
  return (
    <Tag>
      {file ? 'The file begins' : isAllKept ? 'The server’s history begins' : 'Partial: whole from'}{' '}
      <Time value={from} />
    </Tag>
  );
}
