import { QUOTE } from '../json-text.ts';
import { plainValueOf, type Segment, textAt } from '../log/segment.ts';
import type { Shape } from '../log/shape.ts';
import { firstIndex } from '../sorted.ts';
import { escaped } from './values.ts';

/** A 1 for each row of a segment that matches. The caller may change it. */
export type Mask = Uint8Array;
export type Scan = (segment: Segment) => Mask;

const UNTESTED = 0;
const MATCH = 1;
const MISMATCH = 2;

export function scanRows(test: (segment: Segment, row: number) => boolean): Scan {
  return (segment) => {
    const mask = new Uint8Array(segment.length);
    for (let row = 0; row < mask.length; row++) if (test(segment, row)) mask[row] = 1;
    return mask;
  };
}

export function remembered<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}

/** Rows with a value at any of the paths that passes `test`, which sees each distinct value once. */
export function scanPaths(
  paths: readonly string[],
  test: (text: string, isString: boolean) => boolean,
): Scan {
  const slotsOf = remembered((shape: Shape) => paths.flatMap((path) => shape.slotsAt(path)));
  return (segment) => {
    const { shapes, shapeCodes, starts, codes, tokens, offsets } = segment;
    const slotsByShape = shapes.map(slotsOf);
    const mask = new Uint8Array(segment.length);
    if (slotsByShape.every((slots) => slots.length === 0)) return mask;
    const verdicts = new Uint8Array(segment.offsets.length);
    for (let row = 0; row < mask.length; row++) {
      const slots = slotsByShape[shapeCodes[row] as number] as number[];
      for (let index = 0; index < slots.length; index++) {
        const code = codes[(starts[row] as number) + (slots[index] as number)] as number;
        if (verdicts[code] === UNTESTED) {
          const isString = tokens.charCodeAt(offsets[code] as number) === QUOTE;
          verdicts[code] = test(plainValueOf(segment, code), isString) ? MATCH : MISMATCH;
        }
        if (verdicts[code] === MATCH) mask[row] = 1;
      }
    }
    return mask;
  };
}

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

const BACKSLASH = /\\/g;

/** Rows with the text in any key or value. */
export function scanText(text: string): Scan {
  if (text === '') return scanRows(() => true);
  const wanted = text.toLowerCase();
  // The line break that parts the tokens is never in one unescaped.
  const pattern = new RegExp(escaped(text.replaceAll('\n', '\0')), 'gi');
  const isInKeys = remembered((shape: Shape) => shape.skeleton.toLowerCase().includes(wanted));
  // Only text with JSON's own punctuation can run from a key into a value.
  const isInWhole =
    text.includes('"') && scanRows((segment, row) => textAt({ segment, row }).toLowerCase().includes(wanted));
  return (segment) => {
    const { shapes, shapeCodes, starts, codes } = segment;
    const hits = new Uint8Array(segment.offsets.length);
    let hasHits = false;
    const hit = (code: number): void => {
      hits[code] = 1;
      hasHits = true;
    };
    eachTokenWith(segment, pattern, hit);
    if (segment.hasEscapes) {
      eachTokenWith(segment, BACKSLASH, (code) => {
        if (plainValueOf(segment, code).toLowerCase().includes(wanted)) hit(code);
      });
    }
    const keyHits = shapes.map(isInKeys);
    const mask = isInWhole ? isInWhole(segment) : new Uint8Array(segment.length);
    if (!hasHits && !keyHits.includes(true)) return mask;
    for (let row = 0; row < mask.length; row++) {
      let found = keyHits[shapeCodes[row] as number] ? 1 : 0;
      const end = starts[row + 1] as number;
      for (let at = starts[row] as number; found === 0 && at < end; at++)
        found = hits[codes[at] as number] as number;
      if (found) mask[row] = 1;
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
      if (mask) for (let row = 0; row < next.length; row++) if (mask[row] === 0) next[row] = 0;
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
      if (mask) for (let row = 0; row < next.length; row++) if (mask[row] === 1) next[row] = 1;
      mask = next;
    }
    return mask ?? new Uint8Array(segment.length);
  };
}

export function scanNot(scan: Scan): Scan {
  return (segment) => scan(segment).map((bit) => bit ^ 1);
}
