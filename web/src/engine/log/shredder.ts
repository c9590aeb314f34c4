import type { CellosEvent } from '../../cellos/event.ts';
import { isPunctuation, QUOTE, SPACE } from '../../lib/json-text.ts';
import type { ByteTable } from './byte-table.ts';
import { type Bytes, bytesOf, endOfString } from './bytes.ts';
import { APPENDIX } from './shape.ts';
import { type Piece, ShapeTree } from './shape-tree.ts';

const USUAL_TEXT = bytesOf(1 << 16);

const encoder = new TextEncoder();
/** Shared by every event that this thread cuts. Replacing a full tree is safe, since segments hold their own shapes. */
let tree = new ShapeTree();

export function forgetShapes(): void {
  tree = new ShapeTree();
}

function endOfValue(text: Bytes, start: number, limit: number): number {
  if (text.bytes[start] === QUOTE) return endOfString(text, start);
  let end = start;
  while (end < limit && !isPunctuation(text.bytes[end] as number)) end++;
  return end;
}

export interface ByteRange {
  start: number;
  end: number;
}

/** Adds the values of a JSON text to `tokens`, and their codes to `codes`. Returns the last piece of its shape. */
export function cut(text: Bytes, { start, end }: ByteRange, tokens: ByteTable, codes: number[]): Piece {
  if (tree.isFull) forgetShapes();
  for (let at = start, piece: Piece | undefined; at <= end; ) {
    piece = tree.follow(piece, text, at, end);
    at += piece.length;
    if (at === end) return piece;
    let next = piece.lastValue < tokens.size ? tokens.endOfMatch(piece.lastValue, text, at, end) : -1;
    // The previous value may be only a prefix of this one, as 12 is of 123.
    if (next === -1 || !isPunctuation(text.bytes[next] as number)) {
      next = endOfValue(text, at, end);
      if (next <= at || next > end) break;
      piece.lastValue = tokens.codeOf(text, at, next);
    }
    codes.push(piece.lastValue);
    at = next;
  }
  throw new SyntaxError('The event is not valid JSON.');
}

function appendixOf({ attributes, data }: CellosEvent): string {
  try {
    return APPENDIX + JSON.stringify({ ...attributes, data, data_base64: undefined });
  } catch {
    // Nested too deeply to be written out. The event is kept, and found by its text alone.
    return '';
  }
}

/** As `cut`, for an event that has been parsed. It also gives the event's size in UTF-8. */
export function cutParsed(
  json: string,
  event: CellosEvent,
  tokens: ByteTable,
  codes: number[],
): { last: Piece; bytes: number } {
  const appendix = event.isEncoded ? appendixOf(event) : '';
  // UTF-8 takes at most three bytes for each unit of a string.
  const room = (json.length + appendix.length) * 3 + 1;
  const text = room < USUAL_TEXT.bytes.length ? USUAL_TEXT : bytesOf(room);
  const end = encoder.encodeInto(json + appendix, text.bytes).written;
  // A trailing space stops the scan if the whole text is one number.
  text.bytes[end] = SPACE;
  return {
    last: cut(text, { start: 0, end }, tokens, codes),
    bytes: appendix ? encoder.encode(json).length : end,
  };
}
