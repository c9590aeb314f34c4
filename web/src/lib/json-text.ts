/**
 * Walks JSON as text. Events are kept as the server wrote them, because parsing rounds large
 * integers. Every function here expects text that is known to be valid JSON.
 */
export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const BACKSLASH = 0x5c;
export const SPACE = 0x20;

const opens = (code: number): boolean => code === 0x7b || code === 0x5b;
export const closes = (code: number): boolean => code === 0x7d || code === 0x5d;
export const isPunctuation = (code: number): boolean =>
  code === COMMA || code === COLON || code <= SPACE || opens(code) || closes(code);

export function skipSpace(text: string, from: number): number {
  let at = from;
  while (text.charCodeAt(at) <= SPACE) at++;
  return at;
}

/** Just past the string that begins at `start`, or -1 if the text ends first. */
function endOfString(text: string, start: number): number {
  let quote = start;
  for (;;) {
    quote = text.indexOf('"', quote + 1);
    if (quote === -1) return -1;
    let before = quote - 1;
    while (text.charCodeAt(before) === BACKSLASH) before--;
    if ((quote - before) % 2 === 1) return quote + 1;
  }
}

function endOfScalar(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && !isPunctuation(text.charCodeAt(at))) at++;
  return at;
}

/** Just past the value that begins at `start`, or -1 if the text ends first. */
export function endOfValue(text: string, start: number): number {
  const first = text.charCodeAt(start);
  if (first === QUOTE) return endOfString(text, start);
  return opens(first) ? endOfBrackets(text, start + 1) : endOfScalar(text, start);
}

/** Just past the bracket that closes the object or array in which `from` lies, or -1 if the text ends first. */
export function endOfBrackets(text: string, from: number): number {
  for (let at = from, depth = 1; at !== -1 && at < text.length; ) {
    const code = text.charCodeAt(at);
    at = code === QUOTE ? endOfString(text, at) : at + 1;
    if (opens(code)) depth++;
    else if (closes(code) && --depth === 0) return at;
  }
  return -1;
}

/** The text of each key and value of an object, or of each item of an array. */
export function partsOf(text: string): string[] {
  const parts: string[] = [];
  let at = skipSpace(text, skipSpace(text, 0) + 1);
  while (at < text.length && !closes(text.charCodeAt(at))) {
    const end = endOfValue(text, at);
    if (end === -1) break;
    parts.push(text.slice(at, end));
    at = skipSpace(text, end);
    if (!closes(text.charCodeAt(at))) at = skipSpace(text, at + 1);
  }
  return parts;
}

/** The text of one member of an object. As in JSON.parse, the last of a repeated key wins. */
export function memberOf(text: string, key: string): string | undefined {
  const parts = partsOf(text);
  for (let at = parts.length - 2; at >= 0; at -= 2) {
    if (plainText(parts[at] ?? '') === key) return parts[at + 1];
  }
  return undefined;
}

/** A string token's value; any other token as it is written. */
export function plainText(token: string): string {
  if (token.charCodeAt(0) !== QUOTE) return token;
  return token.includes('\\') ? (JSON.parse(token) as string) : token.slice(1, -1);
}

export type JsonPart = {
  kind: 'open' | 'close' | 'value';
  token: string;
  key: string | number | undefined;
  depth: number;
};

/** Visits every bracket and scalar in order, without recursion, so that any depth is safe. */
export function* stepsOf(text: string): Generator<JsonPart> {
  const keys: (string | number | undefined)[] = [];
  for (let at = 0; at < text.length; ) {
    const code = text.charCodeAt(at);
    const depth = keys.length;
    const key = keys.at(-1);
    let end = at + 1;
    if (opens(code)) {
      yield { kind: 'open', token: text.charAt(at), key, depth };
      keys.push(code === 0x5b ? 0 : undefined);
    } else if (closes(code)) {
      keys.pop();
      yield { kind: 'close', token: text.charAt(at), key: undefined, depth: depth - 1 };
    } else if (code === COMMA) {
      keys[depth - 1] = typeof key === 'number' ? key + 1 : undefined;
    } else if (!isPunctuation(code)) {
      end = endOfValue(text, at);
      const token = text.slice(at, end);
      if (depth > 0 && key === undefined) keys[depth - 1] = plainText(token);
      else yield { kind: 'value', token, key, depth };
    }
    at = end;
  }
}

/** In valid JSON a raw line break is only ever spacing. */
export const onOneLine = (json: string): string => json.replace(/[\r\n]\s*/g, '');
