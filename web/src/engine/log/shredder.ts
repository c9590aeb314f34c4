import type { CellosEvent } from '../../cellos/event.ts';
import { isPunctuation, QUOTE, SPACE } from '../../lib/json-text.ts';
import type { ByteTable } from './byte-table.ts';
import { type Bytes, bytesOf, endOfString } from './bytes.ts';
import { APPENDIX, type Shape } from './shape.ts';
import { ROOT, ShapeTree } from './shape-tree.ts';

const USUAL_BYTES = 1 << 16;
const encoder = new TextEncoder();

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

/** Adds the values of a JSON text to `tokens`, and their codes to `codes`. Returns its leaf in `tree`. */
export function cut(
  tree: ShapeTree,
  text: Bytes,
  { start, end }: ByteRange,
  tokens: ByteTable,
  codes: number[],
): number {
  for (let node = ROOT, at = start; at <= end; ) {
    node = tree.follow(node, text, at, end);
    at += tree.lengthAt(node);
    if (at === end) return node;
    let code = tree.lastCodes[node] as number;
    let next = code < tokens.size ? tokens.endOfMatch(code, text, at, end) : -1;
    // The previous value may be only a prefix of this one, as 12 is of 123.
    if (next === -1 || !isPunctuation(text.bytes[next] as number)) {
      next = endOfValue(text, at, end);
      if (next <= at || next > end) break;
      code = tree.lastCodes[node] = tokens.codeOf(text, at, next);
    }
    codes.push(code);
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

/** Cuts events into a shape and values. When its tree is full it starts a new one; segments keep their shapes. */
export class Shredder {
  readonly #text = bytesOf(USUAL_BYTES);
  #tree = new ShapeTree();

  get tree(): ShapeTree {
    if (this.#tree.isFull) this.#tree = new ShapeTree();
    return this.#tree;
  }

  /** As `cut`, for an event that has been parsed. */
  shred(
    json: string,
    event: CellosEvent,
    tokens: ByteTable,
    codes: number[],
  ): { shape: Shape; bytes: number } {
    const { tree } = this;
    const appendix = event.isEncoded ? appendixOf(event) : '';
    // UTF-8 takes at most three bytes for each unit of a string.
    const room = (json.length + appendix.length) * 3 + 1;
    const text = room < USUAL_BYTES ? this.#text : bytesOf(room);
    const length = encoder.encodeInto(json + appendix, text.bytes).written;
    // A trailing space stops the scan if the whole text is one number.
    text.bytes[length] = SPACE;
    const leaf = cut(tree, text, { start: 0, end: length }, tokens, codes);
    return { shape: tree.shapeAt(leaf, event.path), bytes: appendix ? encoder.encode(json).length : length };
  }
}
