import type { ReactNode } from 'react';
import { masked } from '../../cellos/masking.ts';
import { visible, visibleLines } from '../../ui/text.ts';

/** Outside text that may hold a credential or an e-mail address. */
export const shownText = (text: string): string => visible(masked(text));

/** Outside text where there is room for it: masked, on its own lines, and wrapped. */
export function TextBlock({ text }: { text: string }): ReactNode {
  return <span className="lines">{visibleLines(masked(text)).trimEnd()}</span>;
}
