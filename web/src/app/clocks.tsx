import { Clock } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { duration } from '../lib/words.ts';
import { Notice } from '../ui/layout.tsx';

const NOTABLE_OFFSET_MS = 5000;

/** Tells of a server's clock that is off. Once dismissed, it comes back only if the offset changes. */
export function Clocks({ offset }: { offset: number }): ReactNode {
  const [dismissed, setDismissed] = useState(0);
  if (Math.min(Math.abs(offset), Math.abs(offset - dismissed)) < NOTABLE_OFFSET_MS) return null;
  // The offset is known to a second or so, and ten minutes must not read as "9 min 59 s".
  const unit = Math.abs(offset) < 120_000 ? 1000 : 60_000;
  const apart = duration(Math.round(Math.abs(offset) / unit) * unit);
  return (
    <Notice
      icon={Clock}
      title={`The server’s clock is ${apart} ${offset < 0 ? 'behind' : 'ahead of'} this browser’s.`}
      onDismiss={() => setDismissed(offset)}
    >
      Where the clocks differ, ages and relative times use the server’s.
    </Notice>
  );
}
