/** Counting the rows of one segment by value. */

import { isCommandPath } from '../../../cellos/masking.ts';
import { addTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Hits } from '../../log/hits.ts';
import { codeIn, type EventRef, plainValueOf, valuesAt } from '../../log/segment.ts';
import type { Shape } from '../../log/shape.ts';

type AddCount = (value: string, count: number) => void;

/** Calls `add` with each value and its count, and returns how many rows have a value. `failed` are the failed rows. */
export type Counter = (hits: Hits, failed: Uint16Array, add: AddCount) => number;

const NULL_INITIAL = 'n'.charCodeAt(0);
/** These stand in for a column's index where a shape lacks the path, or has several values at it. */
const [NO_COLUMN, A_LIST] = [-1, -2];

/** Each distinct item of a list is a value, but a command's words are joined into one value. */
export function itemsAsValues(path: string, items: string[]): string[] {
  if (items.length < 2) return items;
  return isCommandPath(path) ? [items.join(' ')] : [...new Set(items)];
}

/** A counter that reads row by row, for a field that has no column. */
export function byRow(valuesOf: (ref: EventRef, failed: Uint16Array) => readonly string[]): Counter {
  return ({ segment, rows }, failed, add) => {
    const counts = new Map<string, number>();
    let valued = 0;
    for (const row of rows) {
      const values = valuesOf({ segment, row }, failed);
      for (const value of values) addTo(counts, value, 1);
      if (values.length > 0) valued++;
    }
    for (const [value, count] of counts) add(value, count);
    return valued;
  };
}

/** A counter for a lower-case path. It counts the codes in the path's column, so each distinct value is read once. */
export function byPath(path: string): Counter {
  const slotsOf = weakMemo((shape: Shape) => shape.slotsOf(path));
  // A scratch array of counts by code, zeroed after each segment. Reusing it halves the time.
  let counts = new Uint32Array();
  const byItems = byRow((ref) => itemsAsValues(path, valuesAt(ref, path)));
  return ({ segment, rows }, failed, add) => {
    const { groups, groupCodes, ranks, tokens, offsets } = segment;
    const columns = groups.map(({ shape, columnsAt }) => {
      const slots = slotsOf(shape);
      return slots.length > 1 ? A_LIST : slots[0] === undefined ? NO_COLUMN : columnsAt + slots[0];
    });
    if (counts.length < offsets.length) counts = new Uint32Array(2 * offsets.length);
    const seen: number[] = [];
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as number;
      const column = columns[groupCodes[row] as number] as number;
      if (column < 0) continue;
      const code = codeIn(segment, column, ranks[row] as number);
      if ((counts[code] as number)++ === 0) seen.push(code);
    }
    let valued = 0;
    for (const code of seen) {
      const count = counts[code] as number;
      counts[code] = 0;
      if (tokens.charCodeAt(offsets[code] as number) === NULL_INITIAL) continue;
      valued += count;
      add(plainValueOf(segment, code), count);
    }
    if (!columns.includes(A_LIST)) return valued;
    const withLists = rows.filter((row) => columns[groupCodes[row] as number] === A_LIST);
    return valued + byItems({ segment, rows: withLists }, failed, add);
  };
}

/** A counter that counts each event under every name in its actor's chain, since `who:` matches any of them. */
export const byActor: Counter = ({ segment: { actors, actorCodes }, rows }, _, add) => {
  const counts = new Uint32Array(actors.length);
  for (const row of rows) (counts[actorCodes[row] as number] as number)++;
  for (const [code, count] of counts.entries())
    if (count > 0) for (const name of new Set(actors[code]?.links)) add(name, count);
  return rows.length;
};
