import { overlapOf, type SeqRange } from '../log/ranges.ts';

/** The events that something on the page depends on. */
export interface Need {
  anchor: number;
  /** If `least` is not all loaded, the wider `wanted` is fetched, so that a step to a nearby event needs no fetch. */
  least: SeqRange;
  wanted: SeqRange;
  /** The share of the window's bytes that the fetched events may take. */
  share: number;
}

export const USUAL_SHARE = 1 / 20;

/** How far a need reaches before and after its anchor, in pages. */
type Reach = readonly [before: number, after: number];

export const REACHES = {
  moment: { least: [10, 0.1], wanted: [20, 1] },
  event: { least: [0, 0], wanted: [1, 1] },
} as const satisfies Record<string, { least: Reach; wanted: Reach }>;

/** About how many pages a moment takes, and so how near two fetches must be to count as one. */
export const FIRST_PAGES = 24;

export const includes = ({ from, to }: SeqRange, seq: number): boolean => seq >= from && seq <= to;

export const covers = (outer: SeqRange, { from, to }: SeqRange): boolean =>
  includes(outer, from) && includes(outer, to);

/** Undefined if the event lies outside `kept`, which is what the server has. */
export function needAround(
  anchor: number | undefined,
  reaches: { least: Reach; wanted: Reach },
  pageSize: number,
  kept: SeqRange,
): Need | undefined {
  if (anchor === undefined || !includes(kept, anchor)) return undefined;
  const rangeOf = ([before, after]: Reach): SeqRange =>
    overlapOf(kept, {
      from: anchor - Math.ceil(before * pageSize),
      to: anchor + Math.ceil(after * pageSize),
    });
  return { anchor, least: rangeOf(reaches.least), wanted: rangeOf(reaches.wanted), share: USUAL_SHARE };
}
