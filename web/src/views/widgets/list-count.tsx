import { Pin } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../../lib/words.ts';
import { Glyph } from '../../ui/glyph.tsx';

const PINNED = 'Rows keep their places while you read. States still change, and new rows join at the end.';

export function ListCount({
  total,
  noun,
  isPinned,
}: {
  total: number | undefined;
  noun: string;
  isPinned?: boolean;
}): ReactNode {
  return (
    <span className="row muted figures">
      {total !== undefined && plural(total, noun)}
      <span className="row" title={PINNED} style={{ visibility: isPinned ? 'visible' : 'hidden' }}>
        <Glyph icon={Pin} label={PINNED} />
      </span>
    </span>
  );
}
