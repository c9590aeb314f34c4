import type { Actor } from '../../cellos/authority/actor.ts';
import type { Cause } from '../../cellos/causes.ts';
import { type CellosEvent, readEvent } from '../../cellos/event.ts';
import type { RunMark } from '../../cellos/runs/mark.ts';
import { plainText } from '../../lib/json-text.ts';
import { firstIndex } from '../../lib/sorted.ts';
import type { Shape } from './shape.ts';

/**
 * Consecutive events, immutable and stored by column. Each distinct value stands once in `tokens`, and an event
 * is a shape and the codes of its values. That takes less than half the memory of the text, gives the text back
 * exactly, and lets a query test each value only once.
 */
export interface Segment {
  readonly length: number;
  readonly firstSeq: number;
  readonly lastSeq: number;
  readonly bytes: number;
  readonly seqs: Uint32Array | Float64Array;
  /** NaN where an event has no readable time. */
  readonly times: Float64Array;

  /** The rows grouped by shape. By row, `groupCodes` has the group's index and `ranks` the position in that group. */
  readonly groups: readonly ShapeGroup[];
  readonly groupCodes: Uint16Array;
  readonly ranks: Uint16Array;
  /** The row numbers, sorted by group. */
  readonly grouped: Uint16Array;
  /** The distinct actors, and each row's index into them. */
  readonly actors: readonly Actor[];
  readonly actorCodes: Uint16Array;
  /** For search: the events' distinct sentences, such as "exited 2", unmasked, and each row's index into them. */
  readonly predicates: readonly string[];
  readonly predicateCodes: Uint16Array;
  /** By row, for the rows that have a cause. */
  readonly causes: ReadonlyMap<number, readonly Cause[]>;
  readonly marks: readonly (RunMark | undefined)[];
  /** The rows that repeat an earlier event, and are left out of state and counts. */
  readonly copies: ReadonlySet<number>;
  /** The values' codes, column by column and group by group, so that a query reads only the path it asks about. */
  readonly codes: Uint16Array | Uint32Array;
  /** Where each column begins in `codes`, and where the last ends. A constant column holds only one code. */
  readonly columns: Uint32Array;
  /** The distinct values as JSON text, each followed by a line break. */
  readonly tokens: string;
  /** Where each code's token begins, and where the text ends. */
  readonly offsets: Uint32Array;
  readonly hasEscapes: boolean;
}

/** The rows of a segment that share a shape. Each slot (a value's place in the shape) has a column. */
export interface ShapeGroup {
  readonly shape: Shape;
  readonly size: number;
  readonly slotCount: number;
  /** Where the group begins in the segment's `grouped`, and in its `columns`. */
  readonly rowsAt: number;
  readonly columnsAt: number;
}

export interface EventRef {
  segment: Segment;
  row: number;
}

function tokenOf({ tokens, offsets }: Segment, code: number): string {
  return tokens.slice(offsets[code], (offsets[code + 1] ?? 0) - 1);
}

/** The token with this code as text: a string is unquoted and unescaped, and anything else is left as written. */
export const plainValueOf = (segment: Segment, code: number): string => plainText(tokenOf(segment, code));

function groupAt({ segment, row }: EventRef): ShapeGroup {
  return segment.groups[segment.groupCodes[row] as number] as ShapeGroup;
}

/** The code in a column for the row with this rank in its group. */
export function codeIn({ codes, columns }: Segment, column: number, rank: number): number {
  const start = columns[column] as number;
  return codes[columns[column + 1] === start + 1 ? start : start + rank] as number;
}

function codeAt(ref: EventRef, slot: number): number {
  return codeIn(ref.segment, groupAt(ref).columnsAt + slot, ref.segment.ranks[ref.row] as number);
}

export function seqAt({ segment, row }: EventRef): number {
  return segment.seqs[row] ?? 0;
}

export function timeAt({ segment, row }: EventRef): number | undefined {
  const time = segment.times[row];
  return Number.isNaN(time) ? undefined : time;
}

export function actorAt({ segment, row }: EventRef): Actor {
  return segment.actors[segment.actorCodes[row] as number] as Actor;
}

export function textAt(ref: EventRef): string {
  return groupAt(ref).shape.fill((slot) => tokenOf(ref.segment, codeAt(ref, slot)));
}

/** The value at a lower-case path, or the last if there are several. The event is not parsed. */
export function valueAt(ref: EventRef, path: string): string | undefined {
  const slot = groupAt(ref).shape.slotsOf(path).at(-1);
  return slot === undefined ? undefined : plainValueOf(ref.segment, codeAt(ref, slot));
}

/** Every value at a lower-case path, such as a list's items, except nulls. */
export function valuesAt(ref: EventRef, path: string): string[] {
  const { segment } = ref;
  return groupAt(ref)
    .shape.slotsOf(path)
    .map((slot) => codeAt(ref, slot))
    .filter((code) => tokenOf(segment, code) !== 'null')
    .map((code) => plainValueOf(segment, code));
}

export function eventAt(ref: EventRef): CellosEvent {
  return readEvent(JSON.parse(textAt(ref)));
}

export function rowsUpTo(segment: Segment, seq: number): number {
  if (seq >= segment.lastSeq) return segment.length;
  return firstIndex(segment.length, (row) => (segment.seqs[row] ?? 0) > seq);
}

/** The segments that overlap a range of `seq`, both ends included. */
export function segmentsBetween(segments: readonly Segment[], from: number, to: number): Segment[] {
  const start = firstIndex(segments.length, (index) => (segments[index]?.lastSeq ?? 0) >= from);
  const end = firstIndex(segments.length, (index) => (segments[index]?.firstSeq ?? 0) > to);
  return segments.slice(start, end);
}
