/** A query as a tree, and the ways to make one. Only `print.ts` turns it into text, and only for the address. */

/** A stretch of a query's text. A term that was not typed has an empty one. */
export interface TextSpan {
  start: number;
  end: number;
}

export interface Term extends TextSpan {
  kind: 'term';
  /** Undefined for free text. It is in lower case, and `written` has the letters as they were given. */
  field: string | undefined;
  written: string | undefined;
  value: string;
  /** A quoted value is taken to the letter: no glob, no comparison. */
  isQuoted: boolean;
  /** As in `tenant:="Acme"`: letter case counts too. */
  isExact: boolean;
  valueStart: number;
}

export type Query = Term | { kind: 'and' | 'or'; parts: Query[] } | { kind: 'not'; part: Query };

/** A part that may be left out, so that a caller can write `isWanted && term(…)`. */
type Part = Query | false | undefined;

export const EVERYTHING: Query = { kind: 'and', parts: [] };
export const isEverything = (query: Query): boolean => query.kind === 'and' && query.parts.length === 0;

function combined(kind: 'and' | 'or', given: readonly Part[]): Query {
  const parts = given.flatMap((part) => (!part ? [] : part.kind === kind ? part.parts : [part]));
  return parts.length === 1 ? (parts[0] as Query) : { kind, parts };
}

export const allOf = (...parts: Part[]): Query => combined('and', parts);
export const anyOf = (...parts: Part[]): Query =>
  parts.some((part) => part && isEverything(part)) ? EVERYTHING : combined('or', parts);
export const not = (part: Query): Query => ({ kind: 'not', part });

function termOf(written: string | undefined, value: string, isQuoted: boolean, isExact = false): Term {
  const field = written?.toLowerCase();
  return { kind: 'term', field, written, value, isQuoted, isExact, start: 0, valueStart: 0, end: 0 };
}

const PLAIN = /^[\w@+][\w@+:./-]*$/;
const isPlain = (value: string): boolean => PLAIN.test(value) && !value.includes('..');

/** `value` is the console's own: a state, a glob or a comparison. Names from events go through `named`. */
export const term = (field: string, value: string | number): Term => termOf(field, String(value), false);

/** The field has this value, in either letter case. */
export const valued = (field: string, value: string): Term => termOf(field, value, !isPlain(value));

/** The field has just this value, to the letter. */
export const exactly = (field: string, value: string): Term => termOf(field, value, true, true);

/** As `exactly`. A plain number has no other spelling among names, so it needs no quotes. */
export const named = (field: string, name: string): Term =>
  /^[1-9]\d{0,14}$/.test(name) ? term(field, name) : exactly(field, name);

/** The field has this name, or no value if there is none. */
export const namedOrAbsent = (field: string, name: string | undefined): Query =>
  name === undefined ? not(term(field, '*')) : named(field, name);

/** Free text, taken to the letter. */
export const phrase = (text: string): Term => termOf(undefined, text, true);

export function termsOf(query: Query): Term[] {
  if (query.kind === 'term') return [query];
  return query.kind === 'not' ? termsOf(query.part) : query.parts.flatMap(termsOf);
}

/** The parts that must all match. */
export const clausesOf = (query: Query): Query[] => (query.kind === 'and' ? query.parts : [query]);
