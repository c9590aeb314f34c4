import type { SeqRange } from '../log/ranges.ts';

/** The events that something on the page depends on. */
export interface Need {
  /** The `seq` around which events are fetched. */
  anchor: number;
  /** If `least` is not all loaded, the wider `wanted` is fetched, so that a step to a nearby event needs no fetch. */
  least: SeqRange;
  wanted: SeqRange;
  /** The byte budget of the fetched events, as a fraction of the memory limit, `Limits.bytes`. */
  share: number;
}

export const USUAL_SHARE = 1 / 20;

/** How far a need's ranges reach from its anchor, in pages. */
export type Reach = Record<'least' | 'wanted', readonly [before: number, after: number]>;

export const MOMENT_REACH: Reach = { least: [10, 0.1], wanted: [20, 1] };
export const EVENT_REACH: Reach = { least: [0, 0], wanted: [1, 1] };

export const includes = ({ from, to }: SeqRange, seq: number): boolean => seq >= from && seq <= to;

export const covers = (outer: SeqRange, { from, to }: SeqRange): boolean =>
  includes(outer, from) && includes(outer, to);
