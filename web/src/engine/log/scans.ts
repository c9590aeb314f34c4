import { BACKSLASH, QUOTE } from '../../lib/json-text.ts';
import { weakMemo } from '../../lib/memo.ts';
import { plainValueOf, type Segment, type ShapeGroup } from './segment.ts';
import type { Shape } from './shape.ts';

/** A 1 for each row of a segment that matches. The caller may change it. */
type Mask = Uint8Array;
export type Scan = (segment: Segment) => Mask;

// The states of a token in a scan's `matches` array, which is indexed by code.
const UNTESTED = 0;
export const MATCH = 1;
const MISMATCH = 2;

export function scanRows(test: (segment: Segment, row: number) => boolean): Scan {
  return (segment) => {
    const mask = new Uint8Array(segment.length);
    for (let row = 0; row < mask.length; row++) if (test(segment, row)) mask[row] = 1;
    return mask;
  };
}

/** The mask of a dictionary-coded column: `test` is called once for each distinct value. */
export function maskOf<Value>(
  values: readonly Value[],
  codes: Uint16Array,
  test: (value: Value) => boolean,
): Mask {
  const passing = values.map((value) => Number(test(value)));
  const mask = new Uint8Array(codes.length);
  for (let row = 0; row < mask.length; row++) mask[row] = passing[codes[row] as number] as number;
  return mask;
}

/** False only if the token's text surely does not begin with the ASCII `prefix`, in either case. */
function mayBegin(tokens: string, start: number, prefix: string): boolean {
  for (let at = 0; at < prefix.length; at++) {
    const unit = tokens.charCodeAt(start + at);
    // 0x20 is the bit in which ASCII's upper and lower case differ.
    if ((unit | 0x20) !== (prefix.charCodeAt(at) | 0x20)) return unit === BACKSLASH || unit > 0x7f;
  }
  return true;
}

/** Sets `mask` to 1 for each row of the group whose code in `column` is a MATCH in `matches`. */
export function markMatches(
  mask: Mask,
  segment: Segment,
  group: ShapeGroup,
  column: number,
  matches: Uint8Array,
): void {
  const { codes, columns, grouped } = segment;
  const { size, rowsAt } = group;
  const start = columns[column] as number;
  const step = columns[column + 1] === start + 1 ? 0 : 1;
  if (step === 0 && matches[codes[start] as number] !== MATCH) return;
  for (let rank = 0; rank < size; rank++) {
    if (matches[codes[start + rank * step] as number] === MATCH) mask[grouped[rowsAt + rank] as number] = 1;
  }
}

/**
 * Rows with a value at any of the paths that passes `test`, which is called once for each distinct value.
 * Strings that cannot begin with `prefix`, in either case, are not decoded, which finds an id three times as fast.
 */
export function scanPaths(
  paths: readonly string[],
  test: (text: string, isString: boolean) => boolean,
  prefix = '',
): Scan {
  const slotsOf = weakMemo((shape: Shape) => paths.flatMap((path) => shape.slotsAt(path)));
  const testCode = (segment: Segment, code: number): number => {
    const start = segment.offsets[code] as number;
    const isString = segment.tokens.charCodeAt(start) === QUOTE;
    if (isString && !mayBegin(segment.tokens, start + 1, prefix)) return MISMATCH;
    return test(plainValueOf(segment, code), isString) ? MATCH : MISMATCH;
  };
  return (segment) => {
    const { groups, codes, columns } = segment;
    const mask = new Uint8Array(segment.length);
    const matches = new Uint8Array(segment.offsets.length);
    for (const group of groups) {
      for (const slot of slotsOf(group.shape)) {
        const column = group.columnsAt + slot;
        for (let at = columns[column] as number; at < (columns[column + 1] as number); at++) {
          const code = codes[at] as number;
          if (matches[code] === UNTESTED) matches[code] = testCode(segment, code);
        }
        markMatches(mask, segment, group, column, matches);
      }
    }
    return mask;
  };
}

export function scanAll(scans: readonly Scan[]): Scan {
  return (segment) => {
    let mask: Mask | undefined;
    for (const scan of scans) {
      if (mask && !mask.includes(1)) break;
      const next = scan(segment);
      if (mask) for (let row = 0; row < next.length; row++) (next[row] as number) &= mask[row] as number;
      mask = next;
    }
    return mask ?? new Uint8Array(segment.length).fill(1);
  };
}

export const scanAny = (scans: readonly Scan[]): Scan => scanNot(scanAll(scans.map(scanNot)));

export function scanNot(scan: Scan): Scan {
  return (segment) => {
    const mask = scan(segment);
    for (let row = 0; row < mask.length; row++) (mask[row] as number) ^= 1;
    return mask;
  };
}
