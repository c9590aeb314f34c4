/** Writing queries: the part of the language that the page needs. */

export interface Span {
  start: number;
  end: number;
}

export interface QueryProblem extends Span {
  message: string;
}

const ESCAPED: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };

function quote(text: string): string {
  return `"${text.replace(/["\\\n\r\t]/g, (character) => `\\${ESCAPED[character] ?? character}`)}"`;
}

/** A value as it must be typed to mean exactly itself. */
export function literal(value: string): string {
  return /^[\w@+-][\w@+:./-]*$/.test(value) && !value.includes('..') ? value : quote(value);
}

/** `written` stands as it is, so it may be a range or a comparison. */
export function fieldTerm(field: string, written: string): string {
  return `${/^[a-z_][\w.-]*$/i.test(field) ? field : quote(field)}:${written}`;
}

export const termFor = (field: string, value: string): string => fieldTerm(field, literal(value));

/** For a value that another differs from only in letter case, or in how its number is written. */
export const exactTermFor = (field: string, value: string): string => fieldTerm(field, `=${quote(value)}`);

/** Narrows a query by one more term. */
export function withTerm(query: string, term: string): string {
  const trimmed = query.trim();
  if (trimmed === '') return term;
  return /(^|[\s)])OR[\s(]/i.test(trimmed) ? `(${trimmed}) ${term}` : `${trimmed} ${term}`;
}
