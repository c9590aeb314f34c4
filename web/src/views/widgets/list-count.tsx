import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStatus } from '../../client/status.ts';
import { useAwaitsOlderMatches } from '../../client/use-older-matches.ts';
import { isStillLoading } from '../../engine/status.ts';
import { plural } from '../../lib/words.ts';
import { useQ } from './filter-box.tsx';

const PINNED = 'Rows keep their places while you read. States still change, and new rows join at the end.';

interface ListCountProps {
  total: number | undefined;
  noun: string;
  /** The engine is still counting. */
  isPartial?: boolean;
  /** The total is still that of the previous filter. */
  isBehind?: boolean;
  isPinned?: boolean;
}

/** How many rows a list has. `data-matches` gives that to scripts, once no more history is on its way. */
export function ListCount({ total, noun, isPartial, isBehind, isPinned }: ListCountProps): ReactNode {
  const isLoading = useStatus((status) => isStillLoading(status) || status.past?.fetching !== undefined);
  const isGrowing = useAwaitsOlderMatches(useQ()) || isLoading || isPartial;
  return (
    <span className="row figures" data-matches={isGrowing || isBehind ? undefined : total}>
      {total !== undefined && (
        <strong>
          {plural(total, noun)}
          {isGrowing && ' so far…'}
        </strong>
      )}
      <span className="row muted" title={PINNED} style={{ visibility: isPinned ? 'visible' : 'hidden' }}>
        <Pin role="img" aria-label={PINNED} />
      </span>
    </span>
  );
}
