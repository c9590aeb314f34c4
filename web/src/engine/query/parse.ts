import { count } from '../../lib/words.ts';
import { orProblem, QueryError } from './query-error.ts';
import { allOf, anyOf, EVERYTHING, not, phrase, type Query, type Term, termOf, termsOf } from './tree.ts';

// The most characters in all of a query's free text and globs, which are slow to search. It also limits each other
// value by itself, except in an exact term or in `runs:`.
const MAX_SEARCHED_LENGTH = 2000;
const MAX_TERMS = 1000;
const MAX_DEPTH = 32;
const QUOTED = /"((?:[^"\\]|\\.)*)"/sy;
const BARE = /[^\s()]*/y;
// A field's name and colon. `//` must not follow, so that a pasted URL stays free text.
const FIELD = /([a-z_][\w.-]*):(?!\/\/)/iy;
export const SURELY_A_FIELD = new RegExp(
  '^(data\\..*|is|type|cell|formation|who|cause|run|spec|source|subject|seq|time|state|name|exit|duration|signature' +
    '|tenant|job|pipeline|project|branch|commit|pool|queue|namespace|platform|label|image|hash|like|reason)$',
  'i',
);
/** Fields that are also ordinary words. With no value and more text after, as in "queue: full", they are free text. */
const ALSO_A_WORD = /^(?:project|branch|commit|pool|queue|namespace)$/i;
const EXACT = /=(?=")/y;
// A lower-case `or` is an operator too, but only between two terms.
const KEYWORD = /(?:OR|AND|NOT)(?=[\s()]|$)|(?<=[^\s(]\s+)or(?=\s+[^\s)])/y;

class Parser {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  parse(): Query {
    if (this.#peek() === undefined) return EVERYTHING;
    const query = this.#either(0);
    if (this.#peek() !== undefined) this.#fail('This ) closes nothing', this.#at);
    return query;
  }

  #either(depth: number): Query {
    const parts = [this.#all(depth)];
    while (this.#takeKeyword('OR')) parts.push(this.#all(depth));
    return anyOf(...parts);
  }

  #all(depth: number): Query {
    const parts = [this.#one(depth)];
    while (this.#peek() !== undefined && this.#peek() !== ')' && this.#keyword() !== 'OR') {
      this.#takeKeyword('AND');
      parts.push(this.#one(depth));
    }
    return allOf(...parts);
  }

  #one(depth: number): Query {
    const next = this.#peek();
    const start = this.#at;
    if (depth > MAX_DEPTH) this.#fail(`A query nests at most ${MAX_DEPTH} deep`, start);
    if (next === undefined) this.#fail('A term should follow', this.#text.trimEnd().length - 1);
    if (next === ')') this.#fail('A term should come before this )', start);
    if (this.#takeKeyword('NOT')) return not(this.#one(depth + 1));
    const keyword = this.#keyword();
    if (keyword) this.#fail(`${keyword} needs a term on each side`, start, start + keyword.length);
    if (next === '-' && /[^\s)]/.test(this.#text.charAt(start + 1))) {
      this.#at++;
      return not(this.#one(depth + 1));
    }
    if (next !== '(') return this.#term();
    this.#at++;
    const group = this.#either(depth + 1);
    if (this.#peek() !== ')') this.#fail('This ( is never closed', start);
    this.#at++;
    return group;
  }

  #term(): Term {
    const start = this.#at;
    let field = this.#take(FIELD)?.[1];
    let valueStart = this.#at;
    let isExact = field !== undefined && this.#take(EXACT) !== null;
    let quoted = this.#quoted();
    if (field === undefined && quoted !== undefined && this.#text[this.#at] === ':') {
      field = quoted;
      valueStart = ++this.#at;
      isExact = this.#take(EXACT) !== null;
      quoted = this.#quoted();
    }
    const value = quoted ?? this.#take(BARE)?.[0] ?? '';
    if (field !== undefined && value === '' && quoted === undefined) {
      const isLast = this.#text.slice(this.#at).trim() === '';
      if (SURELY_A_FIELD.test(field) && (isLast || !ALSO_A_WORD.test(field)))
        this.#fail(`${field}: needs a value`, start, this.#at);
      // Otherwise a name with no value is free text, as in the pasted message "error: linker failed".
      return { ...phrase(`${field}:`), start, valueStart: start, end: this.#at };
    }
    return { ...termOf(field, value, quoted !== undefined, isExact), start, valueStart, end: this.#at };
  }

  #quoted(): string | undefined {
    if (this.#text[this.#at] !== '"') return undefined;
    const match = this.#take(QUOTED) ?? this.#fail('This quote is never closed', this.#at, this.#text.length);
    return match[1]?.replace(/\\(["\\nrt])/g, (_, letter: string) => UNESCAPED[letter] ?? letter);
  }

  #peek(): string | undefined {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++;
    return this.#text[this.#at];
  }

  #keyword(): string | undefined {
    this.#peek();
    KEYWORD.lastIndex = this.#at;
    return KEYWORD.exec(this.#text)?.[0].toUpperCase();
  }

  #takeKeyword(keyword: string): boolean {
    if (this.#keyword() !== keyword) return false;
    this.#take(KEYWORD);
    return true;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #fail(message: string, start: number, end = start + 1): never {
    throw new QueryError(message, { start, end });
  }
}

const UNESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Throws QueryError. */
export function parseQuery(text: string): Query {
  const query = new Parser(text).parse();
  let searched = 0;
  for (const [index, term] of termsOf(query).entries()) {
    const rest = { start: term.start, end: text.length };
    if (index >= MAX_TERMS) throw new QueryError(`A filter has at most ${count(MAX_TERMS)} terms`, rest);
    if (term.field === undefined || (!term.isQuoted && /[*?]/.test(term.value)))
      searched += term.value.length;
    const isPattern = !term.isExact && term.field !== 'runs';
    if (Math.max(searched, isPattern ? term.value.length : 0) > MAX_SEARCHED_LENGTH)
      throw new QueryError(`A filter searches for at most ${count(MAX_SEARCHED_LENGTH)} characters`, rest);
  }
  return query;
}

/** Parses the address's query for use in a link. A mistyped query gives EVERYTHING: the page shows only its error. */
export function queryIn(text: string): Query {
  const read = orProblem(() => ({ query: parseQuery(text) }));
  return read.problem ? EVERYTHING : read.query;
}

export const narrowedBy = (text: string, ...parts: (Query | false | undefined)[]): Query =>
  allOf(queryIn(text), ...parts);
