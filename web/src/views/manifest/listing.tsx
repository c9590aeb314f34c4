import type { ReactNode } from 'react';
import { plural } from '../../lib/words.ts';
import { shownText } from '../widgets/shown-text.tsx';

interface ListingProps {
  label: string;
  lines: readonly string[];
  /** The lines are led by `+`, `-` or a space. */
  isDiff?: boolean;
}

const SHOWN = 400;
const TONES: Record<string, string> = { '+': 'good', '-': 'bad' };

export function Listing({ label, lines, isDiff }: ListingProps): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
    <figure className="listing mono lines" aria-label={label} tabIndex={0}>
      {lines.slice(0, SHOWN).map((line, index) => (
        <div key={index} data-tone={isDiff ? TONES[line.charAt(0)] : undefined}>
          {shownText(line)}
        </div>
      ))}
      {lines.length > SHOWN && (
        <div className="muted">{plural(lines.length - SHOWN, 'more line')} not shown</div>
      )}
    </figure>
  );
}
