import type { EventPath } from '../../cellos/event.ts';
import { COLON, isPunctuation, QUOTE, SPACE } from '../../lib/json-text.ts';
import { ByteTable } from './byte-table.ts';
import { type Bytes, endOfString } from './bytes.ts';
import { HOLE, Shape } from './shape.ts';
import { Template } from './template.ts';

export const ROOT = 0;
const NONE = -1;
// Bounds on the tree, which would grow without end on events whose keys never repeat.
const MOST_BRANCHES = 64;
const MOST_NODES = 200_000;
const MOST_BYTES = 4_000_000;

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

/**
 * A trie of the shapes seen so far. Each node is the text between two values, and a path from the root is a
 * shape, so a known shape is recognised by comparing bytes alone.
 */
export class ShapeTree {
  /** The code of the value that last followed each node. It is tried first, as most values repeat. */
  readonly lastCodes = [0];
  readonly #texts = new ByteTable();
  readonly #pieces = [NONE];
  readonly #parents = [NONE];
  readonly #children = [NONE];
  readonly #siblings = [NONE];
  readonly #templates = new Map<number, Template>();
  readonly #shapes = new Map<number | string, Shape>();

  get isFull(): boolean {
    return this.#pieces.length > MOST_NODES || this.#texts.bytes > MOST_BYTES;
  }

  /** The child whose piece stands at `start` of a JSON text that ends at `length`. It is added if it is new. */
  follow(parent: number, text: Bytes, start: number, length: number): number {
    let branches = 0;
    for (let node = this.#children[parent] as number; node !== NONE; node = this.#siblings[node] as number) {
      const end = this.#texts.endOfMatch(this.#pieces[node] as number, text, start, length);
      if (end === length || (end !== -1 && !isPunctuation(text.bytes[end] as number))) return node;
      branches++;
      if (branches === MOST_BRANCHES) this.#siblings[node] = NONE;
    }
    const [node, end] = [this.#pieces.length, endOfPiece(text, start, length)];
    // No valid JSON has a NUL, and in a shape it marks the place of a value.
    if (text.bytes.subarray(start, end).includes(0)) throw new SyntaxError('The event is not text.');
    this.#pieces.push(this.#texts.codeOf(text, start, end));
    this.#parents.push(parent);
    this.#children.push(NONE);
    this.#siblings.push(this.#children[parent] as number);
    this.lastCodes.push(0);
    this.#children[parent] = node;
    return node;
  }

  lengthAt(node: number): number {
    return this.#texts.lengthOf(this.#pieces[node] as number);
  }

  templateAt(leaf: number): Template {
    let template = this.#templates.get(leaf);
    if (!template) {
      template = new Template(this.shapeAt(leaf, '').skeleton);
      this.#templates.set(leaf, template);
    }
    return template;
  }

  shapeAt(leaf: number, path: EventPath): Shape {
    const key = path === '' ? leaf : path + leaf;
    let shape = this.#shapes.get(key);
    if (!shape) {
      const pieces: string[] = [];
      for (let node = leaf; node !== ROOT; node = this.#parents[node] as number) {
        pieces.push(this.#texts.textOf(this.#pieces[node] as number));
      }
      shape = new Shape(pieces.reverse().join(HOLE), path);
      this.#shapes.set(key, shape);
    }
    return shape;
  }
}
