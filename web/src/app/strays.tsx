import type { ReactNode } from 'react';
import { useAnswer } from '../client/use-answer.ts';
import { plural } from '../lib/words.ts';
import { Notice } from '../ui/layout.tsx';

/** Warns of cells and formations that the server lists, though the whole stream has no event of them. */
export function Strays(): ReactNode {
  const strays = useAnswer('summary', undefined, { isBackground: true }).answer?.withoutEvents;
  if (!strays) return null;
  return (
    <Notice
      tone="warn"
      title={`The server lists ${plural(strays, 'cell or formation', 'cells or formations')} with no event in its stream.`}
    >
      If the stream was recreated, that is left from the old one, and restarting cellos-server clears it.
    </Notice>
  );
}
