import { type PointerEvent, type ReactNode, useState } from 'react';
import { count } from '../lib/words.ts';
import { type Bar, Bars, percent, shareAcross, tallestOf } from './bars.tsx';
import { useTimeFormat } from './time.tsx';

export interface Series {
  start: number;
  step: number;
  buckets: readonly Bar[];
}

interface TimeChartProps {
  series: Series;
  /** In the middle of the axis. */
  caption: string;
  describe(bar: Bar): string;
  onBrush(from: number, to: number): void;
}

/** Bars over time. A drag or a click picks a stretch. */
export function TimeChart({ series: live, caption, describe, onBrush }: TimeChartProps): ReactNode {
  const format = useTimeFormat();
  const [pointed, setPointed] = useState<number>();
  // The bars stand still under a drag.
  const [drag, setDrag] = useState<{ series: Series; from: number }>();
  const { start, step, buckets } = drag?.series ?? live;
  const indexAt = (event: PointerEvent): number =>
    Math.min(buckets.length - 1, Math.floor(shareAcross(event) * buckets.length));
  const label = (index: number): string =>
    format.short(start + index * step, step < 1000 ? 'millisecond' : step < 60_000 ? 'second' : 'minute');
  const first = Math.min(pointed ?? 0, drag?.from ?? Infinity);
  const end = Math.max(pointed ?? 0, drag?.from ?? 0) + 1;
  const picked = buckets
    .slice(first, end)
    .reduce((sum, bar) => ({ count: sum.count + bar.count, failures: sum.failures + bar.failures }), {
      count: 0,
      failures: 0,
    });
  const left = percent(first / buckets.length);
  return (
    <div className="chart">
      <div
        className="chart-plot"
        role="img"
        aria-label={caption}
        onPointerMove={(event) => setPointed(indexAt(event))}
        onPointerLeave={() => setPointed(undefined)}
        onPointerCancel={() => setDrag(undefined)}
        onPointerDown={(event) => {
          if (buckets.length === 0 || event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setPointed(indexAt(event));
          setDrag({ series: live, from: indexAt(event) });
        }}
        onPointerUp={() => {
          if (drag) onBrush(start + first * step, start + end * step);
          setDrag(undefined);
        }}
      >
        <Bars bars={buckets} />
        {buckets.length > 0 && (
          <div className="chart-scale figures">
            <span>{count(tallestOf(buckets))}</span>
            <span>0</span>
          </div>
        )}
        {pointed !== undefined && buckets.length > 0 && (
          <>
            <div className="chart-brush" style={{ left, width: percent((end - first) / buckets.length) }} />
            <div className="tooltip" style={{ left, translate: `-${left}` }}>
              {label(first)} to {label(end)}: {describe(picked)}
            </div>
          </>
        )}
      </div>
      <div className="chart-axis">
        <span>{buckets.length > 0 && label(0)}</span>
        <span className="clipped">{caption}</span>
        <span>{buckets.length > 0 && label(buckets.length)}</span>
      </div>
    </div>
  );
}
