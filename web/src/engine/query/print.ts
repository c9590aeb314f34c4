import type { Query, Term } from './tree.ts';

const ESCAPED: Record<string, string> = { '\n': 'n', '\r': 'r', '\t': 't' };
const quote = (text: string): string =>
  `"${text.replace(/["\\\n\r\t]/g, (character) => `\\${ESCAPED[character] ?? character}`)}"`;

/** A term's value, as it is typed after the colon. */
export function printValue({ value, isQuoted, isExact }: Term): string {
  return isQuoted ? (isExact ? '=' : '') + quote(value) : value;
}

function printTerm(term: Term): string {
  const { written } = term;
  if (written === undefined) return printValue(term);
  // The parser takes `word://` for a URL.
  const isBare = /^[a-z_][\w.-]*$/i.test(written) && !printValue(term).startsWith('//');
  return `${isBare ? written : quote(written)}:${printValue(term)}`;
}

function printPart(part: Query, within: Query['kind']): string {
  const isGroup = part.kind === 'or' || (part.kind === 'and' && within === 'not');
  // Alone, a lower-case `or` is free text. Between two terms it would be read as the operator.
  const isOperator = part.kind === 'term' && printTerm(part) === 'or';
  return isGroup || isOperator ? `(${printQuery(part)})` : printQuery(part);
}

/** The text that `parseQuery` reads back as the same tree. */
export function printQuery(query: Query): string {
  if (query.kind === 'term') return printTerm(query);
  if (query.kind === 'not') return `-${printPart(query.part, 'not')}`;
  return query.parts.map((part) => printPart(part, query.kind)).join(query.kind === 'or' ? ' OR ' : ' ');
}
