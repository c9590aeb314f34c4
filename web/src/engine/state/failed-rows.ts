import { rowsUpTo, type Segment } from '../log/segment.ts';
import { cached } from './cache.ts';
import type { Context } from './context.ts';

const failedRowsOf = cached((_, segment: Segment, unrevoked: readonly number[]) => {
  const rows = new Set([...segment.causes.keys(), ...unrevoked.map((seq) => rowsUpTo(segment, seq) - 1)]);
  return Uint16Array.from([...rows].filter((row) => !segment.copies.has(row))).sort();
});

/** The segment's rows that count as failures, in order. It is the same array until those rows change. */
export function failedRows(context: Context, segment: Segment): Uint16Array {
  return failedRowsOf(context, segment, context.store.unrevoked.between(segment.firstSeq, segment.lastSeq));
}
