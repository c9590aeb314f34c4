import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../lib/words.ts';
import { useMatches } from './matches.ts';

const PINNED = 'Rows keep their places while you read. States still change, and new rows join at the end.';

export function ListCount({
  total,
  noun,
  isPinned,
  isFinal = false,
}: {
  total: number | undefined;
  noun: string;
  isPinned?: boolean;
  /** The total is of the filter as it stands, and whole. */
  isFinal?: boolean;
}): ReactNode {
  const matches = useMatches(total, isFinal);
  return (
    <span className="row muted figures" data-matches={matches}>
      {total !== undefined && plural(total, noun)}
      <span className="row" title={PINNED} style={{ visibility: isPinned ? 'visible' : 'hidden' }}>
        <Pin role="img" aria-label={PINNED} />
      </span>
    </span>
  );
}
