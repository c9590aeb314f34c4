import type { ReactNode } from 'react';
import type { Status } from '../engine/status.ts';
import { listOf, plural, rangeWords } from '../lib/words.ts';
import { Notice } from '../ui/layout.tsx';

export function Gaps({ status: { gapCount, latestGaps, file } }: { status: Status }): ReactNode {
  const ranges = latestGaps.toReversed().map(rangeWords);
  return (
    <Notice tone="warn" title={`${plural(gapCount, 'gap')} in the events:`}>
      {listOf(ranges, ranges.length)}
      {gapCount > ranges.length && ' and earlier ones'}{' '}
      {file ? 'are not in this file' : 'could not be fetched'}. Unfinished states from before are shown as
      unknown, and a cell that had ended may have run again unseen.
    </Notice>
  );
}
