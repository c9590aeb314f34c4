import type { ReactNode } from 'react';
import { masked } from '../../cellos/masking.ts';
import { visibleLines } from '../../ui/text.ts';

/** Outside text where there is room for it: masked, on its own lines, and wrapped. */
export function TextBlock({ text }: { text: string }): ReactNode {
  return <span className="lines">{visibleLines(masked(text)).trimEnd()}</span>;
}
