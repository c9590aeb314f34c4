import { COMMA, closes, endOfValue, skipSpace } from '../json-text.ts';
import { FileError } from './decode.ts';

export interface Item {
  line: number;
  text: string;
}

const MAX_ITEM_CHARACTERS = 64_000_000;
const ENOUGH_TO_TELL = 256;
// A saved reply has `cursor`, and perhaps other plain members, before or after `events`.
const MEMBER = String.raw`"\w+"\s*:\s*(?:[\w.+-]+|"[^"]*")\s*`;
const LIST_START = new RegExp(
  String.raw`^\s*(?:\[(?=\s*[{\]])|\{\s*(?:(?!"(?:type|seq)")${MEMBER},\s*)*"events"\s*:\s*\[)`,
);
const LIST_END = new RegExp(String.raw`^\]\s*(?:(?:,\s*${MEMBER})*\})?`);
const INDENTED_START = /^\s*\{[ \t]*\r?\n\s+"/;

function linesIn(text: string, from: number, to: number): number {
  const part = text.slice(from, to);
  let lines = 0;
  for (let at = part.indexOf('\n'); at !== -1; at = part.indexOf('\n', at + 1)) lines++;
  return lines;
}

/**
 * Cuts a file's text into one item per event, as the text arrives. An item is a line, or in an
 * array, a saved reply or indented JSON, a value. The items are not yet known to be valid.
 */
export class Splitter {
  #mode: 'lines' | 'values' | undefined;
  #rest = '';
  #line = 1;
  /** An unfinished item is looked at again only when its text has doubled. */
  #retryAt = ENOUGH_TO_TELL;

  push(piece: string, isLast: boolean): Item[] {
    this.#rest += piece;
    if (this.#rest.length < this.#retryAt && !isLast) return [];
    this.#mode ??= LIST_START.test(this.#rest) || INDENTED_START.test(this.#rest) ? 'values' : 'lines';
    const items = this.#mode === 'lines' ? this.#takeLines(isLast) : this.#takeValues(isLast);
    this.#retryAt = this.#rest.length * 2;
    if (this.#rest.length > MAX_ITEM_CHARACTERS) {
      throw new FileError(`What begins on line ${this.#line} runs on for over 64 MB, which no event does.`);
    }
    return items;
  }

  #takeLines(isLast: boolean): Item[] {
    const lines = this.#rest.split(/\r\n|\n|\r(?!$)/);
    this.#rest = isLast ? '' : (lines.pop() ?? '');
    // trim() also takes the byte-order marks that joining files leaves.
    return lines.map((text) => ({ line: this.#line++, text: text.trim() })).filter(({ text }) => text !== '');
  }

  #takeValues(isLast: boolean): Item[] {
    const text = this.#rest;
    const items: Item[] = [];
    let at = 0;
    while (at < text.length && (isLast || text.length - at > ENOUGH_TO_TELL)) {
      let end = skipSpace(text, at);
      if (end === at) {
        const ahead = text.slice(at, at + ENOUGH_TO_TELL);
        const framing = (LIST_START.exec(ahead) ?? LIST_END.exec(ahead))?.[0].length;
        const code = text.charCodeAt(at);
        end = framing ? at + framing : code === COMMA || closes(code) ? at + 1 : endOfValue(text, at);
        if (end === -1 && !isLast) break;
        if (end === -1) end = text.length;
        if (!framing && code !== COMMA) items.push({ line: this.#line, text: text.slice(at, end) });
      }
      this.#line += linesIn(text, at, end);
      at = end;
    }
    this.#rest = text.slice(at);
    return items;
  }
}
