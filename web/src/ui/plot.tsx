import { type PointerEvent, type ReactNode, useState } from 'react';
import { type Bar, Bars, percent, shareAcross } from './bars.tsx';

interface PlotProps {
  bars: readonly Bar[];
  /** The value of the tallest bar. */
  top: string;
  /** What the chart shows, in the middle of its axis. */
  caption: string;
  /** For a screen reader, if not the caption. */
  label?: string;
  /** The two ends of the axis. */
  from: ReactNode;
  to: ReactNode;
  /** A drag picks a stretch of bars. Otherwise a click picks one. */
  canDrag?: boolean;
  /** These two get the index of the first picked bar, and that after the last. */
  describe(first: number, end: number): ReactNode;
  onPick(first: number, end: number): void;
  /** Drawn over the bars. */
  marks?: ReactNode;
  /** Between the bars and the axis. */
  children?: ReactNode;
}

/** Bars with a scale and an axis, which tell of what the pointer is on. */
export function Plot(live: PlotProps): ReactNode {
  const [pointed, setPointed] = useState<number>();
  // The bars stand still while the pointer is down.
  const [press, setPress] = useState<{ props: PlotProps; index: number }>();
  const { bars, top, caption, from, to, canDrag, describe, onPick, marks, children } = press?.props ?? live;
  const indexAt = (event: PointerEvent): number =>
    Math.min(bars.length - 1, Math.floor(shareAcross(event) * bars.length));
  const ends = [pointed ?? 0, ...(canDrag && press ? [press.index] : [])];
  const [first, end] = [Math.min(...ends), Math.max(...ends) + 1];
  const left = percent(first / bars.length);
  const tip = pointed !== undefined && bars.length > 0 && describe(first, end);
  return (
    <div className="chart">
      <div
        className="chart-plot"
        role="img"
        aria-label={live.label ?? caption}
        onPointerMove={(event) => setPointed(indexAt(event))}
        onPointerLeave={() => setPointed(undefined)}
        onPointerCancel={() => setPress(undefined)}
        onPointerDown={(event) => {
          if (bars.length === 0 || event.button !== 0) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setPointed(indexAt(event));
          setPress({ props: live, index: indexAt(event) });
        }}
        onPointerUp={() => {
          if (press) onPick(first, end);
          setPress(undefined);
        }}
      >
        <Bars bars={bars} />
        {marks}
        {bars.length > 0 && (
          <div className="chart-scale">
            <span>{top}</span>
            <span>0</span>
          </div>
        )}
        {tip && (
          <>
            <div className="chart-brush" style={{ left, width: percent((end - first) / bars.length) }} />
            <div className="tooltip" style={{ left, translate: `-${left}` }}>
              {tip}
            </div>
          </>
        )}
      </div>
      {children}
      <div className="chart-axis">
        <span>{bars.length > 0 && from}</span>
        <span className="clipped">{caption}</span>
        <span>{bars.length > 0 && to}</span>
      </div>
    </div>
  );
}
