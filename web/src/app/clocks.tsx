import { Clock, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { duration } from '../lib/words.ts';
import { IconButton } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';

/** `least` is the smallest change of the offset that is worth a banner. */
export function Clocks({ offset, least }: { offset: number; least: number }): ReactNode {
  const [dismissed, setDismissed] = useState(0);
  if (Math.abs(offset - dismissed) < least) return null;
  // The offset is known to a second or so, and ten minutes must not read as "9 min 59 s".
  const unit = Math.abs(offset) < 120_000 ? 1000 : 60_000;
  const apart = duration(Math.round(Math.abs(offset) / unit) * unit);
  return (
    <Notice
      icon={Clock}
      title={`The server’s clock is ${apart} ${offset < 0 ? 'behind' : 'ahead of'} this browser’s.`}
      actions={<IconButton icon={X} label="Dismiss" onClick={() => setDismissed(offset)} />}
    >
      Where the clocks differ, ages and relative times use the server’s.
    </Notice>
  );
}
