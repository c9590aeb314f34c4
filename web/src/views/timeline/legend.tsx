import { type ReactNode, useEffect, useRef } from 'react';
import { stateRank } from '../../cellos/cell.ts';
import { RUN_STATES, type RunState } from '../../cellos/runs/run.ts';
import { clearCanvas, usePalette } from '../../ui/measure.ts';
import { LANE_HEIGHT } from './bars.ts';
import { drawBars } from './draw.ts';

const SIZE = { width: 26, height: LANE_HEIGHT };

function Sample({ state }: { state: RunState }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const palette = usePalette();
  useEffect(() => {
    const context = clearCanvas(canvas.current, SIZE);
    const bars = {
      keys: Float64Array.of(0),
      froms: Float64Array.of(0),
      tos: Float64Array.of(21),
      states: Uint8Array.of(stateRank(state)),
      counts: Uint32Array.of(1),
      labels: [],
    };
    if (context)
      drawBars({ ...SIZE, context, palette, window: { from: 0, to: SIZE.width }, now: 0 }, bars, 0);
  }, [state, palette]);
  return (
    <span className="badge">
      <canvas ref={canvas} style={SIZE} />
      {state}
    </span>
  );
}

export function Legend({ keysId }: { keysId: string }): ReactNode {
  return (
    <div className="view-bar row wrap muted">
      {RUN_STATES.map((state) => (
        <Sample key={state} state={state} />
      ))}
      <span id={keysId} className="timeline-keys push">
        Drag or <kbd>a</kbd> <kbd>d</kbd> to pan · Ctrl-wheel or <kbd>w</kbd> <kbd>s</kbd> to zoom · Arrows
        pick a run · <kbd>Enter</kbd> opens it · <kbd>Space</kbd> unfolds
      </span>
    </div>
  );
}
