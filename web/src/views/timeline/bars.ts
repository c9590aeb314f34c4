import { stateRank } from '../../cellos/cell.ts';
import type { Bars } from '../../engine/answers/timeline/bars.ts';
import type { TimeWindow } from './time-window.ts';

export const LANE_HEIGHT = 24;
const FAILED = stateRank('failed');

/** An open run reaches to the moment shown. */
export function stretchOf({ froms, tos }: Bars, index: number, now: number): TimeWindow {
  const from = froms[index] as number;
  const to = tos[index] as number;
  return { from, to: to === Infinity ? Math.max(from, now) : to };
}

/** The run nearest to a time, if any is within `reach`. Of several, the one that is drawn on top. */
export function runNear(bars: Bars, time: number, now: number, reach: number): number | undefined {
  let best: number | undefined;
  let least = Infinity;
  for (let index = 0; index < bars.keys.length; index++) {
    const { from, to } = stretchOf(bars, index, now);
    const distance = Math.max(0, from - time, time - to);
    // The mark on a failure is wider than a short run, and covers its neighbours.
    const rank = bars.states[index] === FAILED && reach < Infinity ? distance - reach : distance;
    if (distance > reach || rank > least) continue;
    best = index;
    least = rank;
  }
  return best;
}
