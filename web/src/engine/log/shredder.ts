import type { CellosEvent } from '../../cellos/event.ts';
import { isPunctuation, QUOTE, SPACE } from '../../lib/json-text.ts';
import type { ByteTable } from './byte-table.ts';
import { type Bytes, bytesOf, endOfString } from './bytes.ts';
import { APPENDIX, type Shape } from './shape.ts';
import { ROOT, ShapeTree } from './shape-tree.ts';

const USUAL_BYTES = 1 << 16;
const encoder = new TextEncoder();

function endOfValue(text: Bytes, start: number): number {
  if (text.bytes[start] === QUOTE) return endOfString(text, start);
  let end = start;
  while (!isPunctuation(text.bytes[end] as number)) end++;
  return end;
}

function appendixOf({ attributes, data }: CellosEvent): string {
  try {
    return APPENDIX + JSON.stringify({ ...attributes, data, data_base64: undefined });
  } catch {
    // Nested too deeply to be written out. The event is kept, and found by its text alone.
    return '';
  }
}

/** Cuts events into a shape and values. It forgets shapes past a bound; segments keep the ones they use. */
export class Shredder {
  readonly #text = bytesOf(USUAL_BYTES);
  #tree = new ShapeTree();

  /** Adds the values of valid JSON to `tokens`, and their codes to `codes`. It runs for every byte of every event. */
  shred(
    json: string,
    event: CellosEvent,
    tokens: ByteTable,
    codes: number[],
  ): { shape: Shape; bytes: number } {
    if (this.#tree.isFull) this.#tree = new ShapeTree();
    const tree = this.#tree;
    const appendix = event.isEncoded ? appendixOf(event) : '';
    // UTF-8 takes at most three bytes for each unit of a string.
    const room = (json.length + appendix.length) * 3 + 1;
    const text = room < USUAL_BYTES ? this.#text : bytesOf(room);
    const length = encoder.encodeInto(json + appendix, text.bytes).written;
    // A trailing space stops the scan if the whole text is one number.
    text.bytes[length] = SPACE;
    for (let node = ROOT, at = 0; ; ) {
      node = tree.follow(node, text, at, length);
      at += tree.lengthAt(node);
      if (at === length) {
        const bytes = appendix ? encoder.encode(json).length : length;
        return { shape: tree.shapeAt(node, event.path), bytes };
      }
      let code = tree.lastCodes[node] as number;
      let end = code < tokens.size ? tokens.endOfMatch(code, text, at, length) : -1;
      // The last value may be only a prefix of this one, as 12 is of 123.
      if (end === -1 || !isPunctuation(text.bytes[end] as number)) {
        end = endOfValue(text, at);
        code = tree.lastCodes[node] = tokens.codeOf(text, at, end);
      }
      codes.push(code);
      at = end;
    }
  }
}
