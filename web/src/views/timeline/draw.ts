import { stateRank } from '../../cellos/cell.ts';
import type { RunState } from '../../cellos/runs/run.ts';
import type { Bars } from '../../engine/answers/timeline/bars.ts';
import type { LaneRow } from '../../engine/answers/timeline/timeline.ts';
import { clip, plural } from '../../lib/words.ts';
import type { Palette, Size } from '../../ui/measure.ts';
import { visible } from '../../ui/text.ts';
import { LANE_HEIGHT, stretchOf } from './bars.ts';
import { drawMark, MARK_SIZE, type Mark } from './marks.ts';
import type { TimeWindow } from './time-window.ts';

export interface Surface extends Size {
  context: CanvasRenderingContext2D;
  palette: Palette;
  window: TimeWindow;
  now: number;
}

interface Look {
  fill: string;
  edge?: string;
  isDashed?: true;
  text: string;
  mark?: Mark;
}

/** In the order of drawing, so that trouble is never covered. */
const LOOKS: Record<RunState, Look> = {
  succeeded: { fill: 'bar', text: 'text' },
  pending: { fill: 'surface', edge: 'muted', text: 'muted', mark: 'arrow' },
  running: { fill: 'busy-wash', edge: 'busy', text: 'busy', mark: 'arrow' },
  unknown: { fill: 'warn-wash', edge: 'warn', isDashed: true, text: 'warn', mark: 'query' },
  failed: { fill: 'bad-wash', edge: 'bad', text: 'bad', mark: 'cross' },
};

const BAR_HEIGHT = 16;
const INSET = (LANE_HEIGHT - BAR_HEIGHT) / 2;
const NARROWEST = 2;
const NARROWEST_SHAPED = 6;

const LETTER_WIDTH = 6.6;
const FEWEST_LETTERS = 6;

/** A bar in whole pixels. Runs that cannot be told apart share one. */
interface Piece {
  left: number;
  right: number;
  index: number;
  runs: number;
}

export function xOf(
  { window: { from, to }, width }: Pick<Surface, 'window' | 'width'>,
  time: number,
): number {
  // A canvas is slow and inexact with shapes that reach far outside it.
  return Math.round(Math.max(-MARK_SIZE, Math.min(width + MARK_SIZE, ((time - from) / (to - from)) * width)));
}

function piecesOf(surface: Surface, bars: Bars, state: number): Piece[] {
  const { states, counts } = bars;
  const pieces: Piece[] = [];
  let last: Piece | undefined;
  for (let index = 0; index < states.length; index++) {
    if (states[index] !== state) continue;
    const { from, to } = stretchOf(bars, index, surface.now);
    if (from > surface.window.to || Math.max(from, to) < surface.window.from) continue;
    const left = xOf(surface, from);
    const right = Math.max(left + NARROWEST, xOf(surface, to) - 1);
    if (last && left >= last.left && left <= last.right) {
      last.right = Math.max(last.right, right);
      last.runs += counts[index] as number;
    } else {
      last = { left, right, index, runs: counts[index] as number };
      pieces.push(last);
    }
  }
  return pieces;
}

function drawPieces(surface: Surface, bars: Bars, pieces: readonly Piece[], look: Look, top: number): void {
  const { context, palette } = surface;
  const y = top + INSET;
  context.fillStyle = palette(look.edge ?? look.fill);
  if (!look.isDashed)
    for (const { left, right } of pieces) context.fillRect(left, y, right - left, BAR_HEIGHT);
  // A sliver has no room for a fill inside its edge.
  const shaped = pieces.filter(({ left, right }) => right - left >= NARROWEST_SHAPED);

  if (look.edge) {
    context.fillStyle = palette(look.fill);
    Object.assign(context, { strokeStyle: palette(look.edge), lineWidth: 1, lineCap: 'butt' });
    if (look.isDashed) context.setLineDash([3, 2]);
    for (const { left, right } of shaped) {
      context.fillRect(left + 1, y + 1, right - left - 2, BAR_HEIGHT - 2);
      if (look.isDashed) context.strokeRect(left + 0.5, y + 0.5, right - left - 1, BAR_HEIGHT - 1);
    }
  }
  context.fillStyle = palette(look.text);
  for (const { left, right, index, runs } of shaped) {
    const x = Math.max(0, left) + 5;
    const letters = Math.floor((Math.min(right, surface.width) - x - (look.mark ? 8 : 3)) / LETTER_WIDTH);
    if (letters < FEWEST_LETTERS) continue;
    const label = runs > 1 ? plural(runs, 'run') : clip(visible(bars.labels[index] ?? ''), letters);
    if (label.length > letters) continue;
    context.fillText(label, x, top + LANE_HEIGHT / 2 + 4, letters * LETTER_WIDTH + 2);
  }
  if (!look.mark) return;
  context.setLineDash([]);
  Object.assign(context, { strokeStyle: palette('surface'), lineWidth: 1.4, lineCap: 'round' });
  let last = -Infinity;
  for (const { right } of pieces) {
    // Skip a mark that would mostly cover the one before.
    if (right - last < MARK_SIZE / 2) continue;
    last = right;
    drawMark(context, look.mark, right, top + LANE_HEIGHT / 2);
  }
}

export function drawBars(surface: Surface, bars: Bars, top: number): void {
  for (const [state, look] of Object.entries(LOOKS)) {
    const pieces = piecesOf(surface, bars, stateRank(state as RunState));
    if (pieces.length > 0) drawPieces(surface, bars, pieces, look, top);
  }
}

/** `top` is where the first of the lanes begins, and may be above the canvas. */
export function drawLanes(surface: Surface, lanes: readonly LaneRow[], top: number, ticks: number[]): void {
  const { context, palette, width, height } = surface;
  context.font = '11px "JetBrains Mono", monospace';
  context.fillStyle = palette('hover');
  for (const time of ticks) context.fillRect(xOf(surface, time), 0, 1, height);
  context.fillStyle = palette('accent');
  context.fillRect(xOf(surface, surface.now), 0, 1, height);
  for (const [index, lane] of lanes.entries()) {
    const y = top + index * LANE_HEIGHT;
    if (y <= -LANE_HEIGHT || y >= height) continue;
    context.fillStyle = palette('line');
    if (lane.isLast) context.fillRect(0, y + LANE_HEIGHT - 1, width, 1);
    drawBars(surface, lane, y);
  }
}
