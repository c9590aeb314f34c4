/** Counting the rows of one segment by value. */

import { plainValueOf, type Segment, valuesAt } from '../../log/segment.ts';
import type { Shape } from '../../log/shape.ts';
import { remembered } from '../../query/scans.ts';
import type { AddCount } from './tally.ts';

/** The low bit counts a row, and the next counts it as failed. */
export const Weight = { none: 0, counted: 1, failed: 3 } as const;

/** Counts the rows by their weights, and gives how many had a value. */
export type Counter = (segment: Segment, weights: Uint8Array, add: AddCount) => number;

const COMMAND_PATH = /(^|\.)argv$/;
const NULL_INITIAL = 'n'.charCodeAt(0);

/** A list's items are a value each, but a command's words are one. */
export function itemsAsValues(path: string, items: string[]): string[] {
  if (items.length < 2) return items;
  return COMMAND_PATH.test(path) ? [items.join(' ')] : [...new Set(items)];
}

// Shared, since making them costs more than counting a segment. They are all zero between uses.
let counts = new Uint32Array(1 << 12);
let failures = new Uint32Array(counts.length);
let seenCodes = new Uint32Array(counts.length);

function makeRoom(codeCount: number): void {
  if (counts.length > codeCount) return;
  counts = new Uint32Array(codeCount * 2);
  failures = new Uint32Array(counts.length);
  seenCodes = new Uint32Array(counts.length);
}

/** Gives the new number of seen codes. */
function countColumn(
  { codes, grouped }: Segment,
  weights: Uint8Array,
  column: number,
  rowsAt: number,
  size: number,
  seenBefore: number,
): number {
  const [ownCounts, ownFailures, ownSeen] = [counts, failures, seenCodes];
  let seen = seenBefore;
  for (let rank = 0; rank < size; rank++) {
    const weight = weights[grouped[rowsAt + rank] as number] as number;
    if (weight === Weight.none) continue;
    const code = codes[column + rank] as number;
    if ((ownCounts[code] as number)++ === 0) ownSeen[seen++] = code;
    if (weight === Weight.failed) (ownFailures[code] as number)++;
  }
  return seen;
}

function countRows(
  rows: Iterable<number>,
  weights: Uint8Array,
  valuesOf: (row: number) => readonly string[],
  add: AddCount,
): number {
  let valued = 0;
  for (const row of rows) {
    const weight = weights[row] as number;
    if (weight === Weight.none) continue;
    const values = valuesOf(row);
    for (const value of values) add(value, 1, weight >> 1);
    if (values.length > 0) valued++;
  }
  return valued;
}

/** By the value at a lower-case path. It counts codes, and reads each distinct value once. */
export function byPath(path: string): Counter {
  const slotsOf = remembered((shape: Shape) => shape.slotsOf(path));
  return (segment, weights, add) => {
    makeRoom(segment.offsets.length);
    let seen = 0;
    let valued = 0;
    for (const { shape, size, rowsAt, codesAt } of segment.groups) {
      const slots = slotsOf(shape);
      if (slots.length === 1) {
        seen = countColumn(segment, weights, codesAt + (slots[0] as number) * size, rowsAt, size, seen);
      } else if (slots.length > 1) {
        const itemsOf = (row: number): string[] => itemsAsValues(path, valuesAt({ segment, row }, path));
        valued += countRows(segment.grouped.subarray(rowsAt, rowsAt + size), weights, itemsOf, add);
      }
    }
    for (let place = 0; place < seen; place++) {
      const code = seenCodes[place] as number;
      if (segment.tokens.charCodeAt(segment.offsets[code] as number) !== NULL_INITIAL) {
        add(plainValueOf(segment, code), counts[code] as number, failures[code] as number);
        valued += counts[code] as number;
      }
      counts[code] = 0;
      failures[code] = 0;
    }
    return valued;
  };
}

export const byActor: Counter = ({ actors, actorCodes }, weights, add) => {
  const sums = actors.map(({ label }) => ({ label, count: 0, failed: 0 }));
  for (let row = 0; row < actorCodes.length; row++) {
    const sum = sums[actorCodes[row] as number] as (typeof sums)[number];
    sum.count += (weights[row] as number) & 1;
    sum.failed += (weights[row] as number) >> 1;
  }
  for (const { label, count, failed } of sums) if (count > 0) add(label, count, failed);
  return sums.reduce((valued, { count }) => valued + count, 0);
};

/** For a field that has no column. */
export function byRow(
  valuesOf: (segment: Segment, row: number, isFailed: boolean) => readonly string[],
): Counter {
  return (segment, weights, add) =>
    countRows(
      segment.seqs.keys(),
      weights,
      (row) => valuesOf(segment, row, weights[row] === Weight.failed),
      add,
    );
}
