import { escaped } from '../../lib/escaped.ts';
import { weakMemo } from '../../lib/memo.ts';
import { firstIndex } from '../../lib/sorted.ts';
import { MATCH, markMatches, type Scan, scanAny, scanRows } from './scans.ts';
import { codeIn, plainValueOf, type Segment, textAt } from './segment.ts';
import type { Shape } from './shape.ts';

/** Calls `visit` once for each token in which `pattern` is found. */
function eachTokenWith(segment: Segment, pattern: RegExp, visit: (code: number) => void): void {
  const { tokens, offsets } = segment;
  pattern.lastIndex = 0;
  while (pattern.test(tokens)) {
    const end = pattern.lastIndex;
    const next = firstIndex(offsets.length, (code) => (offsets[code] as number) >= end);
    visit(next - 1);
    pattern.lastIndex = offsets[next] as number;
  }
}

const ESCAPE = /\\/g;

/** Rows that hold any token whose code `find` passes to `hit`. */
function scanTokens(find: (segment: Segment, hit: (code: number) => void) => void): Scan {
  return (segment) => {
    const mask = new Uint8Array(segment.length);
    const matches = new Uint8Array(segment.offsets.length);
    let hasHits = false;
    find(segment, (code) => {
      matches[code] = MATCH;
      hasHits = true;
    });
    if (!hasHits) return mask;
    for (const group of segment.groups) {
      for (let slot = 0; slot < group.slotCount; slot++)
        markMatches(mask, segment, group, group.columnsAt + slot, matches);
    }
    return mask;
  };
}

/**
 * Rows with any value that passes `test`. Only values that contain `literal` or an escape are tested. With
 * `isLiteralEnough`, a value whose JSON contains `literal` matches without the test.
 */
export function scanValues(literal: string, test: (value: string) => boolean, isLiteralEnough = false): Scan {
  // Line breaks separate the tokens, so a line break in `literal` can match only an escaped value.
  const pattern = new RegExp(escaped(literal.replaceAll('\n', '\0')) || '[^\\n]', 'gi');
  return scanTokens((segment, hit) => {
    const hitIfPasses = (code: number): void => {
      if (test(plainValueOf(segment, code))) hit(code);
    };
    eachTokenWith(segment, pattern, isLiteralEnough ? hit : hitIfPasses);
    if (segment.hasEscapes) eachTokenWith(segment, ESCAPE, hitIfPasses);
  });
}

/** Rows with the text in any key or value. `test` decides for values that contain escapes. */
export function scanText(text: string, test: (value: string) => boolean): Scan {
  const wanted = text.toLowerCase();
  const isInKeys = weakMemo((shape: Shape) => shape.skeleton.toLowerCase().includes(wanted));
  const inValues = scanValues(text, test, true);
  const inKeysOrValues: Scan = (segment) => {
    const mask = inValues(segment);
    for (const { shape, size, rowsAt } of segment.groups) {
      if (isInKeys(shape)) for (const row of segment.grouped.subarray(rowsAt, rowsAt + size)) mask[row] = 1;
    }
    return mask;
  };
  // Only text with a quote in it can span a key and a value.
  if (!text.includes('"')) return inKeysOrValues;
  return scanAny([
    inKeysOrValues,
    scanRows((segment, row) => textAt({ segment, row }).toLowerCase().includes(wanted)),
  ]);
}

export function scanLists(path: string, test: (items: string[]) => boolean): Scan {
  return (segment) => {
    const { groups, grouped } = segment;
    const mask = new Uint8Array(segment.length);
    for (const { shape, size, rowsAt, columnsAt } of groups) {
      const slots = shape.slotsAt(path);
      for (let rank = 0; rank < size && slots.length > 0; rank++) {
        const items = slots.map((slot) => plainValueOf(segment, codeIn(segment, columnsAt + slot, rank)));
        if (test(items)) mask[grouped[rowsAt + rank] as number] = 1;
      }
    }
    return mask;
  };
}
