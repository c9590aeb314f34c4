import { CELL_STATES, type CellState } from '../../cellos/cell.ts';
import type { Palette } from '../../ui/measure.ts';

export interface Grid {
  /** From one tile to the next, in pixels. */
  pitch: number;
  columns: number;
  height: number;
}

const COLOURS: Record<CellState, string> = {
  failed: 'bad',
  running: 'busy',
  pending: 'muted',
  unknown: 'muted',
  succeeded: 'bar',
  destroyed: 'line',
};
export const LARGEST_PITCH = 16;
const SMALLEST_SHAPED = 8;
const MAP_HEIGHT = 360;

export function gridFor(tiles: number, width: number): Grid {
  const pitch = Math.max(2, Math.min(LARGEST_PITCH, Math.floor(Math.sqrt((width * MAP_HEIGHT) / tiles))));
  const columns = Math.max(1, Math.floor(width / pitch));
  return { pitch, columns, height: Math.ceil(tiles / columns) * pitch };
}

/** Each state has its own shape as well as its colour. */
function drawTile(
  context: CanvasRenderingContext2D,
  state: CellState,
  x: number,
  y: number,
  size: number,
  palette: Palette,
): void {
  const isHollow = state === 'pending' || state === 'unknown';
  const inset = isHollow ? 0.5 : 0;
  context.beginPath();
  context.roundRect(
    x + inset,
    y + inset,
    size - 2 * inset,
    size - 2 * inset,
    state === 'running' || state === 'pending' ? size : 2,
  );
  context.fillStyle = context.strokeStyle = palette(COLOURS[state]);
  context.lineWidth = 1;
  if (isHollow) context.stroke();
  else context.fill();
  if (state !== 'failed') return;
  const [near, far] = [size * 0.3, size * 0.7];
  context.beginPath();
  for (const [from, to] of [
    [near, far],
    [far, near],
  ] as const) {
    context.moveTo(x + from, y + near);
    context.lineTo(x + to, y + far);
  }
  context.strokeStyle = palette('surface');
  context.lineWidth = 1.5;
  context.stroke();
}

export function drawTiles(
  context: CanvasRenderingContext2D,
  tiles: Uint8Array,
  { pitch, columns }: Grid,
  palette: Palette,
): void {
  for (let index = 0; index < tiles.length; ) {
    const code = tiles[index];
    const state = CELL_STATES[code ?? 0] ?? 'unknown';
    const [x, y] = [(index % columns) * pitch, Math.floor(index / columns) * pitch];
    const first = index++;
    if (pitch >= SMALLEST_SHAPED) {
      drawTile(context, state, x, y, pitch - 3, palette);
      continue;
    }
    // Too small for shapes, so neighbours of one state are one stroke.
    while (tiles[index] === code && index % columns !== 0) index++;
    context.fillStyle = palette(COLOURS[state]);
    context.fillRect(x, y, (index - first) * pitch, pitch);
  }
}
