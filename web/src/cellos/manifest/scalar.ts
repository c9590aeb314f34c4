import { Unreadable } from './problem.ts';

/** An integer is a bigint, which keeps its digits and tells it from a float. */
export type ScalarValue = string | boolean | bigint | number | null;

const INTEGER = /^([+-]?)(0x[\da-fA-F]+|0o[0-7]+|0b[01]+|0|[1-9]\d*)$/;
const FLOAT = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const NOT_FINITE = /^([+-]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$/;
const LEADING_ZERO = /^[+-]?0\d+$/;

const nullOf = (text: string): null | undefined => (/^(~|null|Null|NULL)$/.test(text) ? null : undefined);

function booleanOf(text: string): boolean | undefined {
  return /^(true|True|TRUE|false|False|FALSE)$/.test(text) ? text.toLowerCase() === 'true' : undefined;
}

function integerOf(text: string): bigint | undefined {
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  if (digits === undefined) return undefined;
  const value = sign === '-' ? -BigInt(digits) : BigInt(digits);
  return value >= -(2n ** 127n) && value < 2n ** 128n ? value : undefined;
}

function floatOf(text: string): number | null | undefined {
  // JSON has no infinity, and cellctl sends null in its place.
  if (NOT_FINITE.test(text)) return null;
  return FLOAT.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function untagged(text: string): ScalarValue {
  if (text === '' || nullOf(text) === null) return null;
  const value = LEADING_ZERO.test(text) ? text : (booleanOf(text) ?? integerOf(text) ?? floatOf(text));
  return value === undefined ? text : value;
}

const TAGGED = new Map<string, (text: string) => ScalarValue | undefined>([
  ['tag:yaml.org,2002:null', nullOf],
  ['tag:yaml.org,2002:bool', booleanOf],
  ['tag:yaml.org,2002:int', integerOf],
  ['tag:yaml.org,2002:float', floatOf],
]);

/** A scalar as serde_yaml 0.9 types it: `yes`, `010` and `1_000` are text; `0b1` and `1e3` are numbers. */
export function scalarOf(text: string, isPlain: boolean, tag: string | undefined, line: number): ScalarValue {
  const read = tag === undefined ? isPlain && untagged : TAGGED.get(tag);
  const value = read ? read(text) : text;
  if (value === undefined) throw new Unreadable('This value does not fit its tag.', 'Remove the tag.', line);
  if (typeof value === 'bigint' && (value < -(2n ** 63n) || value >= 2n ** 64n)) {
    throw new Unreadable('This integer does not fit in 64 bits.', 'Put it in quotes.', line);
  }
  return value;
}

export function codePointOf(character: string): string {
  return `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}

const encoder = new TextEncoder();
export const bytesOf = (text: string): number => encoder.encode(text).length;

/** The value's length in the JSON that cellctl sends. */
export function jsonBytesOf(value: ScalarValue): number {
  if (typeof value === 'string') return bytesOf(JSON.stringify(value));
  if (typeof value !== 'number') return String(value).length;
  const size = Math.abs(value);
  if (size >= 1e16 || (size > 0 && size < 1e-5)) return value.toExponential().length;
  return String(value).length + (Number.isInteger(value) ? '.0'.length : 0) + Number(Object.is(value, -0));
}
