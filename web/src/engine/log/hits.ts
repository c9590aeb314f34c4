import { firstIndex } from '../../lib/sorted.ts';
import { rowsUpTo, type Segment } from './segment.ts';

/** The rows of one segment that match, in order. */
export interface Hits {
  segment: Segment;
  rows: Uint16Array;
}

export const EVERY_ROW = Uint16Array.from({ length: 0x10000 }, (_, row) => row);

export function countHits(all: readonly Hits[]): number {
  return all.reduce((sum, { rows }) => sum + rows.length, 0);
}

export function hasRow(rows: Uint16Array, row: number): boolean {
  return rows[firstIndex(rows.length, (at) => (rows[at] as number) >= row)] === row;
}

export function hasSeq(all: readonly Hits[], seq: number): boolean {
  const hits = all[firstIndex(all.length, (at) => (all[at]?.segment.lastSeq ?? 0) >= seq)];
  const row = hits ? rowsUpTo(hits.segment, seq) - 1 : -1;
  return hits?.segment.seqs[row] === seq && hasRow(hits.rows, row);
}
