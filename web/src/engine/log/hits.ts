import type { Segment } from './segment.ts';

/** The rows of one segment that match, in order. */
export interface Hits {
  segment: Segment;
  rows: Uint16Array;
}

export function countHits(all: readonly Hits[]): number {
  return all.reduce((sum, { rows }) => sum + rows.length, 0);
}
