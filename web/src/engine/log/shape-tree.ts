import type { EventPath } from '../../cellos/event.ts';
import { COLON, isPunctuation, QUOTE, SPACE } from '../../lib/json-text.ts';
import { ByteTable } from './byte-table.ts';
import { type Bytes, endOfString } from './bytes.ts';
import { HOLE, type Shape } from './shape.ts';
import type { Template } from './template.ts';

// Bounds on the tree, which would grow without end on events whose keys never repeat.
const MOST_BRANCHES = 64;
const MOST_PIECES = 100_000;
const MOST_BYTES = 4_000_000;

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Where the next value begins, or the text ends. */
function endOfPiece(text: Bytes, start: number, length: number): number {
  const { bytes } = text;
  for (let at = start; at < length; at++) {
    if (isPunctuation(bytes[at] as number)) continue;
    if (bytes[at] !== QUOTE) return at;
    let next = endOfString(text, at);
    while (next < length && (bytes[next] as number) <= SPACE) next++;
    if (next >= length || bytes[next] !== COLON) return at;
    at = next;
  }
  return length;
}

/** The text between two values. `skeleton` joins the pieces from the event's start through this piece with HOLE. */
export interface Piece {
  /** Its text's code in the tree's table, and its length in bytes. */
  code: number;
  length: number;
  skeleton: string;
  /** The pieces that have followed this one, newest first. */
  next: Piece[];
  /** The code of the value that last followed this piece. Trying that first makes packing an eighth quicker. */
  lastValue: number;
  /** The shapes that end with this piece, keyed by the path to the event within any signed envelope or audit row. */
  shapes: Partial<Record<EventPath, Shape>>;
  template?: Template;
}

/** A trie of the shapes seen so far, so that a known shape is recognised by comparing bytes alone. */
export class ShapeTree {
  readonly #texts = new ByteTable();
  readonly #first: Piece[] = [];
  #size = 0;

  get isFull(): boolean {
    return this.#size > MOST_PIECES || this.#texts.bytes > MOST_BYTES;
  }

  /** The piece after `before` that begins at `start`, in JSON that ends at `length`. A new piece joins the trie. */
  follow(before: Piece | undefined, text: Bytes, start: number, length: number): Piece {
    const known = before?.next ?? this.#first;
    for (const piece of known) {
      const end = this.#texts.endOfMatch(piece.code, text, start, length);
      if (end === length || (end !== -1 && !isPunctuation(text.bytes[end] as number))) return piece;
    }
    const end = endOfPiece(text, start, length);
    const own = decoder.decode(text.bytes.subarray(start, end));
    if (own.includes(HOLE)) throw new SyntaxError('The event is not text.');
    const [code, skeleton] = [
      this.#texts.codeOf(text, start, end),
      before ? before.skeleton + HOLE + own : own,
    ];
    const piece = { code, length: end - start, skeleton, next: [], lastValue: 0, shapes: {} };
    if (known.unshift(piece) > MOST_BRANCHES) known.pop();
    this.#size++;
    return piece;
  }
}
