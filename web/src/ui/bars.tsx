import { memo, type PointerEvent, type ReactNode } from 'react';
import './bars.css';

export interface Bar {
  count: number;
  failures: number;
}

const HEIGHT = 100;
// One failure among thousands must still show.
const LEAST_MARKED = 7;

export const Bars = memo(function Bars({ bars }: { bars: readonly Bar[] }): ReactNode {
  const tallest = Math.max(1, ...bars.map(({ count }) => count));
  const outline = (of: keyof Bar, least: number): string =>
    bars
      .map((bar, index) => {
        const height = Math.max(least, Math.round((bar[of] / tallest) * HEIGHT));
        return bar[of] === 0 ? '' : `M${index}.1 ${HEIGHT}v-${height}h.8v${height}z`;
      })
      .join('');
  return (
    <svg
      className="bars"
      viewBox={`0 0 ${bars.length || 1} ${HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path className="bars-all" d={outline('count', 3)} />
      <path className="bars-marked" d={outline('failures', LEAST_MARKED)} />
    </svg>
  );
});

/** How far across its element the pointer is, from 0 to 1. */
export function shareAcross({ currentTarget, clientX }: PointerEvent): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  return Math.max(0, Math.min(1, (clientX - left) / width));
}

export const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;
