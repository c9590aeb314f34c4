import { COMMA, closes, endOfBrackets, endOfValue, skipSpace } from '../../lib/json-text.ts';
import { isUnfinishedPiece } from './container-log.ts';
import { UnreadableFile } from './errors.ts';

export interface Item {
  line: number;
  text: string;
}

const MAX_ITEM_CHARACTERS = 64_000_000;
const MAX_BLANK_CHARACTERS = 32_000_000;
const ENOUGH_TO_TELL = 256;
// A saved reply has `cursor`, and perhaps other plain members, before or after `events`.
const MEMBER = String.raw`"\w+"\s*:\s*(?:[\w.+-]+|"[^"]*")\s*`;
const LIST_START = new RegExp(
  String.raw`^\s*(?:\[(?=\s*[{\]])|\{\s*(?:(?!"(?:type|seq)")${MEMBER},\s*)*"events"\s*:\s*\[)`,
);
const INDENTED_START = /^\s*[{[][ \t]*\r?\n\s*["[]/;
// Lines of plain text before the JSON, such as a title, a comment or the command that printed it.
const PREAMBLE = /^(?:\s*[^\s{["](?:(?!\{")[^\n]){0,500}\n){0,20}/;
const LONE_RETURN = /\r(?!\n)/g;
const LINE_FEED = 0x0a;
const CLOSING_BRACKET = 0x5d;
const BYTE_ORDER_MARK = 0xfeff;

function isOfValues(text: string): boolean {
  const start = text.replace(PREAMBLE, '');
  return LIST_START.test(start) || INDENTED_START.test(start);
}

/** The end of the item at `start`, or -1 if the text ends first. Non-JSON text that begins a line takes that line. */
function endOfItem(text: string, start: number, isAtMargin: boolean): number {
  if (isAtMargin && !/[{}["\d-]/.test(text.charAt(start))) return text.indexOf('\n', start);
  return closes(text.charCodeAt(start)) ? start + 1 : endOfValue(text, start);
}

function linesIn(text: string, from: number, to: number): number {
  let lines = 0;
  for (let at = from; at < to; at++) if (text.charCodeAt(at) === LINE_FEED) lines++;
  return lines;
}

/**
 * Cuts a file's text into items as the text arrives. If the file is an array, a saved reply or indented JSON, each
 * item is a JSON value. Otherwise each is a line. The items are not yet known to be valid, or to hold events.
 */
export class Splitter {
  #mode: 'lines' | 'values' | undefined;
  #rest = '';
  #line = 1;
  /** Whether `#rest` begins a line. */
  #isAtMargin = true;
  /** How many characters of consecutive blank lines have been skipped. Past MAX_BLANK_CHARACTERS, reading fails. */
  #blank = 0;
  /** The open list is the `events` of a reply, whose other members follow it. */
  #isInReply = false;
  /** An unfinished item is scanned again only when its text has doubled, which keeps the total work linear. */
  #retryAt = ENOUGH_TO_TELL;

  push(piece: string, isLast: boolean): Item[] {
    this.#rest += piece;
    if (this.#rest.length < this.#retryAt && !isLast) return [];
    if (!isLast && this.#skipBlank()) return [];
    this.#blank = 0;
    this.#mode ??= isOfValues(this.#rest) ? 'values' : 'lines';
    const items = this.#mode === 'lines' ? this.#takeLines(isLast) : this.#takeValues(isLast);
    this.#retryAt = this.#rest.length * 2;
    if (this.#rest.length > MAX_ITEM_CHARACTERS) {
      throw new UnreadableFile(
        `What begins on line ${this.#line} runs on for over 64 MB, which no event does.`,
      );
    }
    return items;
  }

  /** Drops `#rest`'s whole lines if it is all blank, and says if it did. Splitting them takes ten times as long. */
  #skipBlank(): boolean {
    const end = this.#rest.lastIndexOf('\n') + 1;
    if (end === 0 || skipSpace(this.#rest, 0) < this.#rest.length) return false;
    this.#blank += end;
    if (this.#blank > MAX_BLANK_CHARACTERS)
      throw new UnreadableFile('It has over 32 MB of nothing but blank lines, which is past the limit.');
    this.#line += linesIn(this.#rest, 0, end);
    if (this.#mode !== 'values') this.#line += this.#rest.slice(0, end).match(LONE_RETURN)?.length ?? 0;
    this.#rest = this.#rest.slice(end);
    this.#isAtMargin = true;
    return true;
  }

  #takeLines(isLast: boolean): Item[] {
    const lines = this.#rest.split(/\r\n|\n|\r(?!$)/);
    this.#rest = isLast ? '' : (lines.pop() ?? '');
    const items: Item[] = [];
    for (const whole of lines) {
      const line = this.#line++;
      // trim() also removes the byte-order marks that concatenating files leaves.
      const text = whole.trim();
      if (text !== '') items.push({ line, text: text !== whole && isUnfinishedPiece(text) ? whole : text });
    }
    return items;
  }

  #takeValues(isLast: boolean): Item[] {
    const text = this.#rest;
    const items: Item[] = [];
    let at = 0;
    while (at < text.length && (isLast || text.length - at > ENOUGH_TO_TELL)) {
      let end = this.#endOfFraming(text, at);
      const isItem = end === at;
      if (isItem) end = endOfItem(text, at, this.#isAtMargin);
      if (end === -1 && !isLast) break;
      if (end === -1) end = text.length;
      if (isItem) items.push({ line: this.#line, text: text.slice(at, end) });
      this.#line += linesIn(text, at, end);
      this.#isAtMargin = text.charCodeAt(end - 1) === LINE_FEED;
      at = end;
    }
    this.#rest = text.slice(at);
    return items;
  }

  /** The offset past any spacing or list punctuation at `at`: `at` if there is none, or -1 if the text ends first. */
  #endOfFraming(text: string, at: number): number {
    const code = text.charCodeAt(at);
    if (code === CLOSING_BRACKET && this.#isInReply) {
      const end = endOfBrackets(text, at + 1);
      this.#isInReply = end === -1;
      return end;
    }
    if (code === COMMA || code === CLOSING_BRACKET || code === BYTE_ORDER_MARK) return at + 1;
    if (skipSpace(text, at) > at) return skipSpace(text, at);
    const [start = ''] = LIST_START.exec(text.slice(at, at + ENOUGH_TO_TELL)) ?? [];
    if (start !== '') this.#isInReply = start.startsWith('{');
    return at + start.length;
  }
}
