/** Counting the rows of one segment by value. */

import { isCommandPath } from '../../../cellos/masking.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { codeIn, plainValueOf, type Segment, valuesAt } from '../../log/segment.ts';
import type { Shape } from '../../log/shape.ts';
import type { AddCount } from './value-counter.ts';

/** The rows that count, and those of them that failed. Both are in order. */
interface Selection {
  segment: Segment;
  rows: Uint16Array;
  failed: Uint16Array;
}

/** Gives how many of the rows had a value. */
export type Counter = (selection: Selection, add: AddCount) => number;

const NULL_INITIAL = 'n'.charCodeAt(0);
/** In place of a group's column. */
const [NO_COLUMN, A_LIST] = [-1, -2];

/** A list's items are a value each, but a command's words are one. */
export function itemsAsValues(path: string, items: string[]): string[] {
  if (items.length < 2) return items;
  return isCommandPath(path) ? [items.join(' ')] : [...new Set(items)];
}

/** For a field that has no column. */
export function byRow(
  valuesOf: (segment: Segment, row: number, isFailed: boolean) => readonly string[],
): Counter {
  return ({ segment, rows, failed }, add) => {
    let [valued, nextFailed] = [0, 0];
    for (const row of rows) {
      const isFailed = failed[nextFailed] === row;
      if (isFailed) nextFailed++;
      const values = valuesOf(segment, row, isFailed);
      for (const value of values) add(value, 1, Number(isFailed));
      if (values.length > 0) valued++;
    }
    return valued;
  };
}

/** Counts by code. One is shared, since making it costs more than counting a segment. */
class CodeCounts {
  #counts = new Int32Array(0);
  #failures = new Int32Array(0);
  #seen = new Int32Array(0);
  #seenCount = 0;

  makeRoom({ offsets }: Segment): void {
    if (this.#counts.length >= offsets.length) return;
    this.#counts = new Int32Array(offsets.length * 2);
    this.#failures = new Int32Array(offsets.length * 2);
    this.#seen = new Int32Array(offsets.length * 2);
  }

  /** A whole column of `size` rows. Most hold long stretches of one code. */
  addColumn({ codes, columns }: Segment, column: number, size: number): void {
    const [start, end] = [columns[column] as number, columns[column + 1] as number];
    for (let from = start, to = start; from < end; from = to) {
      const code = codes[from] as number;
      while (to < end && codes[to] === code) to++;
      this.#add(code, end === start + 1 ? size : to - from);
    }
  }

  /** `columns` has each group's column. */
  addRows(segment: Segment, columns: number[], rows: Uint16Array, asFailures: boolean): void {
    const { groupCodes, ranks } = segment;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as number;
      const column = columns[groupCodes[row] as number] as number;
      if (column < 0) continue;
      const code = codeIn(segment, column, ranks[row] as number);
      if (asFailures) (this.#failures[code] as number)++;
      else this.#add(code, 1);
    }
  }

  /** Hands the counts over by value, forgets them, and gives their sum. */
  drain(segment: Segment, add: AddCount): number {
    const { tokens, offsets } = segment;
    let sum = 0;
    for (let index = 0; index < this.#seenCount; index++) {
      const code = this.#seen[index] as number;
      const count = this.#counts[code] as number;
      const failed = this.#failures[code] as number;
      this.#counts[code] = 0;
      this.#failures[code] = 0;
      if (tokens.charCodeAt(offsets[code] as number) === NULL_INITIAL) continue;
      sum += count;
      add(plainValueOf(segment, code), count, failed);
    }
    this.#seenCount = 0;
    return sum;
  }

  #add(code: number, count: number): void {
    const before = this.#counts[code] as number;
    if (before === 0) this.#seen[this.#seenCount++] = code;
    this.#counts[code] = before + count;
  }
}

const codeCounts = new CodeCounts();

/** By the value at a lower-case path. It counts codes, and reads each distinct value once. */
export function byPath(path: string): Counter {
  const slotsOf = weakMemo((shape: Shape) => shape.slotsOf(path));
  const byItems = byRow((segment, row) => itemsAsValues(path, valuesAt({ segment, row }, path)));
  return ({ segment, rows, failed }, add) => {
    const isWhole = rows.length === segment.length;
    codeCounts.makeRoom(segment);
    const columns = segment.groups.map(({ shape, size, columnsAt }) => {
      const slots = slotsOf(shape);
      if (slots.length !== 1) return slots.length === 0 ? NO_COLUMN : A_LIST;
      const column = columnsAt + (slots[0] as number);
      if (isWhole) codeCounts.addColumn(segment, column, size);
      return column;
    });
    if (!isWhole) codeCounts.addRows(segment, columns, rows, false);
    codeCounts.addRows(segment, columns, failed, true);
    const valued = codeCounts.drain(segment, add);
    if (!columns.includes(A_LIST)) return valued;
    const hasList = (row: number): boolean => columns[segment.groupCodes[row] as number] === A_LIST;
    return valued + byItems({ segment, rows: rows.filter(hasList), failed: failed.filter(hasList) }, add);
  };
}

/** By each name in an actor's chain, as `who:` matches. */
export const byActor: Counter = ({ segment: { actors, actorCodes }, rows, failed }, add) => {
  const sums = actors.map(({ links }) => ({ links, count: 0, failures: 0 }));
  const sumOf = (row: number) => sums[actorCodes[row] as number] as (typeof sums)[number];
  for (let index = 0; index < rows.length; index++) sumOf(rows[index] as number).count++;
  for (const row of failed) sumOf(row).failures++;
  for (const { links, count, failures } of sums) {
    if (count > 0) for (const name of new Set(links)) add(name, count, failures);
  }
  return rows.length;
};
