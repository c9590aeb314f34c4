import { type MouseEvent, memo, type ReactNode } from 'react';
import './bars.css';

export interface Bar {
  count: number;
  failures: number;
}

const HEIGHT = 100;
const LEAST_HEIGHT = 1.5;
const TICK = 4;

export const tallestOf = (bars: readonly Bar[]): number => Math.max(1, ...bars.map(({ count }) => count));

/** Bars are to scale. One failure among thousands would not show, so a tick under the axis marks those. */
export const Bars = memo(function Bars({ bars }: { bars: readonly Bar[] }): ReactNode {
  const tallest = tallestOf(bars);
  const outline = (of: keyof Bar): string =>
    bars
      .map((bar, index) => {
        const height = Math.max(LEAST_HEIGHT, (bar[of] / tallest) * HEIGHT).toFixed(1);
        return bar[of] === 0 ? '' : `M${index}.1 ${HEIGHT}v-${height}h.8v${height}z`;
      })
      .join('');
  const ticks = bars.map(({ failures }, index) =>
    failures > 0 && failures / tallest < TICK / HEIGHT
      ? `M${index}.1 ${HEIGHT + TICK}v${TICK}h.8v-${TICK}z`
      : '',
  );
  return (
    <svg
      className="bars"
      viewBox={`0 0 ${bars.length || 1} ${HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path className="bars-all" d={outline('count')} />
      <path className="bars-marked" d={outline('failures') + ticks.join('')} />
    </svg>
  );
});

/** How far across its element the pointer is, from 0 to 1. */
export function shareAcross({ currentTarget, clientX }: MouseEvent): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  return Math.max(0, Math.min(1, (clientX - left) / width));
}

export const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;
