import { BACKSLASH, QUOTE } from '../../lib/json-text.ts';
import { weakMemo } from '../../lib/memo.ts';
import { plainValueOf, type Segment, type ShapeGroup } from './segment.ts';
import type { Shape } from './shape.ts';

/** A 1 for each row of a segment that matches. The caller may change it. */
type Mask = Uint8Array;
export type Scan = (segment: Segment) => Mask;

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

/** False only if the token's text surely does not begin with the ASCII `prefix`, in either case. */
function mayBegin(tokens: string, start: number, prefix: string): boolean {
  for (let at = 0; at < prefix.length; at++) {
    const unit = tokens.charCodeAt(start + at);
    // The bit that tells a capital from its small letter.
    if ((unit | 0x20) !== (prefix.charCodeAt(at) | 0x20)) return unit === BACKSLASH || unit > 0x7f;
  }
  return true;
}

/** Whether each code of a segment passes. All scans share the buffer: allocating costs more than scanning. */
let sharedVerdicts = new Uint8Array(1 << 12);

export function blankVerdicts({ offsets }: Segment): Uint8Array {
  if (sharedVerdicts.length < offsets.length) sharedVerdicts = new Uint8Array(offsets.length * 2);
  return sharedVerdicts.fill(UNTESTED, 0, offsets.length);
}

/** Marks the rows of a group whose code in a column matches. */
export function markMatches(
  mask: Mask,
  segment: Segment,
  group: ShapeGroup,
  column: number,
  verdicts: Uint8Array,
): void {
  const { codes, columns, grouped } = segment;
  const { size, rowsAt } = group;
  const start = columns[column] as number;
  const step = columns[column + 1] === start + 1 ? 0 : 1;
  if (step === 0 && verdicts[codes[start] as number] !== MATCH) return;
  for (let rank = 0; rank < size; rank++) {
    if (verdicts[codes[start + rank * step] as number] === MATCH) mask[grouped[rowsAt + rank] as number] = 1;
  }
}

/**
 * Rows with a value at any of the paths that passes `test`, which sees each distinct value once.
 * Values that do not begin with `prefix` are ruled out unread.
 */
export function scanPaths(
  paths: readonly string[],
  test: (text: string, isString: boolean) => boolean,
  prefix = '',
): Scan {
  const slotsOf = weakMemo((shape: Shape) => paths.flatMap((path) => shape.slotsAt(path)));
  const verdictOn = (segment: Segment, code: number): number => {
    const start = segment.offsets[code] as number;
    const isString = segment.tokens.charCodeAt(start) === QUOTE;
    if (isString && !mayBegin(segment.tokens, start + 1, prefix)) return MISMATCH;
    return test(plainValueOf(segment, code), isString) ? MATCH : MISMATCH;
  };
  return (segment) => {
    const { groups, codes, columns } = segment;
    const mask = new Uint8Array(segment.length);
    const verdicts = blankVerdicts(segment);
    for (const group of groups) {
      for (const slot of slotsOf(group.shape)) {
        const column = group.columnsAt + slot;
        for (let at = columns[column] as number; at < (columns[column + 1] as number); at++) {
          const code = codes[at] as number;
          if (verdicts[code] === UNTESTED) verdicts[code] = verdictOn(segment, code);
        }
        markMatches(mask, segment, group, column, verdicts);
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

export function scanAny(scans: readonly Scan[]): Scan {
  return (segment) => {
    let mask: Mask | undefined;
    for (const scan of scans) {
      const next = scan(segment);
      if (mask) for (let row = 0; row < next.length; row++) (next[row] as number) |= mask[row] as number;
      mask = next;
    }
    return mask ?? new Uint8Array(segment.length);
  };
}

export function scanNot(scan: Scan): Scan {
  return (segment) => {
    const mask = scan(segment);
    for (let row = 0; row < mask.length; row++) (mask[row] as number) ^= 1;
    return mask;
  };
}
