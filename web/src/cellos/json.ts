/** Readers for untrusted JSON: a value of the wrong type, or a redacted one, reads as absent. */

import { isRealDay } from '../lib/real-day.ts';

export type JsonObject = Readonly<Record<string, unknown>>;

export const REDACTED = '[redacted]';
const EMPTY: JsonObject = Object.freeze({});

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function objectOf(value: unknown): JsonObject {
  return isObject(value) ? value : EMPTY;
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' && value !== REDACTED ? value : undefined;
}

const DECIMAL = /^[+-]?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** A finite number, also from a decimal string: CloudEvents allows those, and log pipelines produce them. */
export function numberOf(value: unknown): number | undefined {
  const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

/** Also reads "true" and "false", for the same reason as `numberOf` reads strings. */
export function booleanOf(value: unknown): boolean | undefined {
  if (value === true || value === 'true') return true;
  return value === false || value === 'false' ? false : undefined;
}

export function textsOf(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((item) => textOf(item) !== undefined) : [];
}

// Times that are safe to pass to Date.parse, which would also accept "7" and 30 February.
const USUAL_TIME = /^\d{4}-\d\d-(?:[01]\d|2[0-8])T\d\d:\d\d:[0-5]\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
const ANY_TIME =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:Z|UTC|GMT|([+-]\d\d)(?::?(\d\d))?(?: [A-Z]{3,5})?)$/i;

/** Parses RFC 3339 and similar ISO 8601 forms to epoch milliseconds. A time with no zone is ambiguous, and not read. */
export function timeOf(value: unknown): number | undefined {
  if (typeof value !== 'string') return undefined;
  if (USUAL_TIME.test(value)) return numberOf(Date.parse(value));
  const [, day, minute, second = '00', fraction = '0', hours = '+00', minutes = '00'] =
    ANY_TIME.exec(value) ?? [];
  if (!day || !isRealDay(day)) return undefined;
  // JavaScript has no leap second, so it is read as the end of the second before.
  const seconds = second === '60' ? '59.999' : `${second}.${fraction}`;
  return numberOf(Date.parse(`${day}T${minute}:${seconds}${hours}:${minutes}`));
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
