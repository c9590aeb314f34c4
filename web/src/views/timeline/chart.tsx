import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { goTo } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { Timeline } from '../../engine/answers/timeline/timeline.ts';
import type { Point } from '../../ui/measure.ts';
import { clearCanvas, usePalette, useSize } from '../../ui/measure.ts';
import { useTimeFormat } from '../../ui/time.tsx';
import { Axis, useTicks } from './axis.tsx';
import { LANE_HEIGHT, stretchOf } from './bars.ts';
import { type Spot, spotNear } from './cursor.ts';
import { drawLanes, xOf } from './draw.ts';
import { Gutter } from './gutter.tsx';
import { RunTip, runWords } from './run-tip.tsx';
import { panned, windowOf, type Zoom, zoomed } from './time-window.ts';
import { useGestures } from './use-gestures.ts';
import { useKeys } from './use-keys.ts';
import { AXIS_HEIGHT, type Lanes } from './use-lanes.ts';
import { type ChangeZoom, saveZoom } from './use-zoom.ts';

/** How far from a bar, in pixels, the pointer still means it. */
const REACH = 7;
/** How far a click on merged runs zooms in. */
const CLOSER = 1 / 8;
const TIP = { width: 300, height: 100 };

interface ChartProps {
  data: Timeline;
  lanes: Lanes;
  zoom: Zoom;
  changeZoom: ChangeZoom;
}

export function Chart({ data, lanes, zoom, changeZoom }: ChartProps): ReactNode {
  const { question, top, height } = lanes;
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width } = useSize(canvas);
  const palette = usePalette();
  const format = useTimeFormat();
  const [point, setPoint] = useState<Point>();
  const [hasFont, setHasFont] = useState(false);
  const window = windowOf(zoom, data);
  const { from, to } = window;
  const ticks = useTicks(window, width);
  const lanesTop = data.offset * LANE_HEIGHT - top;

  // Redraw once the font has loaded: a canvas keeps text that it drew in the fallback font.
  useEffect(() => void document.fonts.ready.then(() => setHasFont(true)), []);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the ticks follow from the window and `format`, and `hasFont` forces a redraw
  useLayoutEffect(() => {
    const context = clearCanvas(canvas.current, { width, height });
    if (!context) return;
    const surface = { context, palette, width, height, window: { from, to }, now: data.now };
    drawLanes(surface, data.lanes, lanesTop, ticks.times);
  }, [data, lanesTop, from, to, width, height, palette, format, hasFont]);

  const perPixel = (to - from) / width;
  const spotAt = ({ x, y }: Point): Spot | undefined =>
    spotNear(data, Math.floor((top + y) / LANE_HEIGHT), from + x * perPixel, REACH * perPixel);
  const open = (spot: Spot | undefined): void => {
    if (!spot) return;
    const { row, index } = spot;
    if (row.counts[index] === 1) {
      saveZoom(zoom);
      goTo(runPath(row.keys[index] as number));
    } else {
      const bar = stretchOf(row, index, data.now);
      const anchor = ((Math.max(from, bar.from) + Math.min(to, bar.to)) / 2 - from) / (to - from);
      changeZoom((last) => zoomed(last, data, CLOSER, point ? point.x / width : anchor));
    }
  };
  const gestures = useGestures(canvas, {
    onPan: (share) => changeZoom((last) => panned(last, data, share)),
    onZoom: (factor, anchor) => changeZoom((last) => zoomed(last, data, factor, anchor)),
    onPoint: setPoint,
    onTap: (tapped) => open(spotAt(tapped)),
  });
  const keyed = useKeys({ data, lanes, from, to, changeZoom, onOpen: open });
  const pointed = point && spotAt(point);
  const spot = pointed ?? keyed;
  const seq = spot?.row.keys[spot.index];
  const { answer: picked } = useAnswer('runRow', seq === undefined ? null : { seq });
  const run = picked?.firstSeq === seq ? picked : undefined;
  const runCount = spot?.row.counts[spot.index] ?? 1;

  const stretch = spot && stretchOf(spot.row, spot.index, data.now);
  const [left = 0, right = 0] = stretch
    ? [stretch.from, stretch.to].map((time) => xOf({ window, width }, time))
    : [];
  const y = (spot?.lane ?? 0) * LANE_HEIGHT - top;
  const isTipAbove = y + LANE_HEIGHT + TIP.height > height && y > TIP.height;
  const tipPosition = {
    right: Math.max(4, width - TIP.width - Math.max(0, pointed && point ? point.x : left)),
    ...(isTipAbove ? { top: 'auto', bottom: height - y + 2 } : { top: AXIS_HEIGHT + y + LANE_HEIGHT + 2 }),
  };

  return (
    <div style={{ height: Math.max(height, data.laneCount * LANE_HEIGHT) + AXIS_HEIGHT }}>
      <div className="timeline-frame" style={{ gridTemplateRows: `${AXIS_HEIGHT}px ${height}px` }}>
        <div className="timeline-corner clipped muted">
          {question.by === 'spec' ? 'Spec' : data.hasFormations ? 'Formation, job or cell' : 'Job or cell'}
        </div>
        <Axis ticks={ticks} window={window} width={width} />
        <Gutter lanes={data.lanes} top={lanesTop} onFold={lanes.fold} />
        <div className="timeline-plot" data-on-run={pointed && true}>
          <canvas ref={canvas} {...gestures} />
          {spot && <div className="timeline-ring" style={{ top: y, left, width: right - left }} />}
        </div>
        {run && y > -LANE_HEIGHT && y < height && (
          <div className="tooltip timeline-tip stack tight" style={tipPosition} aria-hidden="true">
            <RunTip run={run} runCount={runCount} />
          </div>
        )}
        <div className="unseen" role="status">
          {run && spot === keyed && runWords(run, runCount, spot?.row.group.name ?? '', format)}
        </div>
      </div>
    </div>
  );
}
