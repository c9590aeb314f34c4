import { plainText, stepsOf } from '../../lib/json-text.ts';

/** JSON with each scalar kept as the text that CellOS signs. `JSON.parse` would turn `1.0` into `1`. */
export type Exact = string | Exact[] | Map<string, Exact>;

export class RepeatedKey extends Error {
  readonly key: string;

  constructor(key: string) {
    super('A key is repeated.');
    this.key = key;
  }
}

const FRACTION = /^-?\d+[.eE]/;

/**
 * CellOS signs a number as Rust prints it, so `1.00` is signed as `1.0`. Very small and very large numbers are
 * left as they came, because JavaScript prints those differently.
 */
function fractionOf(token: string): string {
  const value = Number(token);
  if (Math.abs(value) < 1e-5 || Math.abs(value) >= 1e16) return token;
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

function scalarOf(token: string): string {
  if (token[0] === '"') return token.includes('\\') ? JSON.stringify(JSON.parse(token)) : token;
  return FRACTION.test(token) ? fractionOf(token) : token;
}

/** Expects valid JSON. Throws RepeatedKey. */
export function readExact(json: string): Exact | undefined {
  const top: Exact[] = [];
  const parents: Exact[] = [top];
  for (const { kind, token, key, depth } of stepsOf(json)) {
    if (kind === 'close') continue;
    const value = kind === 'value' ? scalarOf(token) : token === '[' ? [] : new Map<string, Exact>();
    const parent = parents[depth] as Exclude<Exact, string>;
    if (Array.isArray(parent)) parent.push(value);
    else if (parent.has(String(key))) throw new RepeatedKey(String(key));
    else parent.set(String(key), value);
    parents[depth + 1] = value;
  }
  return top[0];
}

export function stringOf(value: Exact | undefined): string | undefined {
  return typeof value === 'string' && value[0] === '"' ? plainText(value) : undefined;
}

export function membersOf(value: Exact | undefined): Map<string, Exact> | undefined {
  return value instanceof Map ? value : undefined;
}

/** Orders by code point, as Rust does. JavaScript's own order is by UTF-16 unit, which puts an emoji before U+FFFD. */
function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** A JSON object with just `keys`, in that order, and `null` for an absent one. Throws RangeError on deep nesting. */
export function writeMembers(members: Map<string, Exact>, keys: readonly string[]): string {
  let text = '';
  for (const key of keys) text += `${text && ','}${JSON.stringify(key)}:${write(members.get(key) ?? 'null')}`;
  return `{${text}}`;
}

/** Compact, with keys sorted at every depth. */
function write(value: Exact): string {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return `[${value.map(write).join(',')}]`;
  return writeMembers(value, [...value.keys()].sort(byCodePoint));
}
