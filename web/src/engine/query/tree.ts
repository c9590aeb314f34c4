/** A query as a tree, and the ways to make one. Only `print.ts` turns it into text, and only for the address. */

/** A range of characters in a query's text. It is empty for a term that was not typed. */
export interface TextSpan {
  start: number;
  end: number;
}

export interface Term extends TextSpan {
  kind: 'term';
  /** The field in lower case, or undefined for free text. `written` keeps the letter case as typed. */
  field: string | undefined;
  written: string | undefined;
  value: string;
  /** A quoted value is literal: no glob, no comparison. */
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

export function termOf(written: string | undefined, value: string, isQuoted: boolean, isExact = false): Term {
  const field = written?.toLowerCase();
  return { kind: 'term', field, written, value, isQuoted, isExact, start: 0, valueStart: 0, end: 0 };
}

const PLAIN = /^[\w@+][\w@+:./-]*$/;
const isPlain = (value: string): boolean => PLAIN.test(value) && !value.includes('..');

/** `value` is unquoted syntax, such as a state, a glob or a comparison. For names from events, use `named`. */
export const term = (field: string, value: string | number): Term => termOf(field, String(value), false);

/** The field has this literal value, in any letter case. */
export const valued = (field: string, value: string): Term => termOf(field, value, !isPlain(value));

/** The field has this literal value, in this letter case. */
export const exactly = (field: string, value: string): Term => termOf(field, value, true, true);

/** As `exactly`, but a plain number is left unquoted, which matches the same and reads better. */
export const named = (field: string, name: string): Term =>
  /^[1-9]\d{0,14}$/.test(name) ? term(field, name) : exactly(field, name);

export const namedOrAbsent = (field: string, name: string | undefined): Query =>
  name === undefined ? not(term(field, '*')) : named(field, name);

/** Free text, taken literally. */
export const phrase = (text: string): Term => termOf(undefined, text, true);

export function termsOf(query: Query): Term[] {
  if (query.kind === 'term') return [query];
  return query.kind === 'not' ? termsOf(query.part) : query.parts.flatMap(termsOf);
}

/** The parts that must all match. */
export const clausesOf = (query: Query): Query[] => (query.kind === 'and' ? query.parts : [query]);

export const hasFreeText = (query: Query): boolean => termsOf(query).some(({ field }) => field === undefined);
