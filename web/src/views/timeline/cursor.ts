import type { LaneRow, Timeline } from '../../engine/answers/timeline/timeline.ts';
import { runNear } from './bars.ts';

/** Where the keyboard is. Its lane may not be loaded yet, so `time` picks the run until `key` is known. */
export interface Cursor {
  lane: number;
  time: number;
  key?: number;
}

/** One run among the lanes that the page has. */
export interface Spot {
  lane: number;
  row: LaneRow;
  index: number;
}

export function spotNear(data: Timeline, lane: number, time: number, reach = Infinity): Spot | undefined {
  const row = data.lanes[lane - data.offset];
  const index = row && runNear(row, time, data.now, reach);
  return row && index !== undefined ? { lane, row, index } : undefined;
}

export function spotOf(data: Timeline, { lane, time, key }: Cursor): Spot | undefined {
  const row = data.lanes[lane - data.offset];
  const index = key === undefined ? -1 : (row?.keys.indexOf(key) ?? -1);
  return row && index !== -1 ? { lane, row, index } : spotNear(data, lane, time);
}

export function alongLane({ lane, row, index }: Spot, by: number): Cursor {
  const next = Math.max(0, Math.min(row.keys.length - 1, index + by));
  return { lane, time: row.froms[next] as number, key: row.keys[next] };
}
