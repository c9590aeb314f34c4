import { count, duration } from '../../lib/words.ts';

/** A number of a field, with its unit where the field's name gives one. */
export function numberWords(field: string, number: number): string {
  if (/^duration$|(duration|latency)ms$/i.test(field) && number >= 0) return duration(number);
  return Number.isInteger(number) ? count(number) : String(Number(number.toPrecision(6)));
}

const DIGEST = /^((?:sha256:)?[\da-f]{12})[\da-f]{28,}$/;

/** Shortens a digest to its first 12 digits, and makes an empty value visible. */
export const valueWords = (text: string): string => (text === '' ? '""' : text.replace(DIGEST, '$1'));
