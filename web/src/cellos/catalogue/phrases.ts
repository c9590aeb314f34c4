/** Parts of sentences. Each reads a field that may be missing, redacted or of the wrong type. */

import { clip, duration, plural } from '../../lib/words.ts';
import { numberOf, REDACTED, textOf } from '../json.ts';

export function word(value: unknown, fallback: string): string {
  return value === REDACTED ? REDACTED : (textOf(value) ?? numberOf(value)?.toString() ?? fallback);
}

/** The value with `lead` before it, or nothing if there is no value. */
export function led(lead: string, value: unknown): string {
  const text = word(value, '');
  return text && lead + text;
}

export const because = (reason: unknown): string => led(': ', reason);

/** ": " and the code's entry in `words`, or the code itself if it has no entry. Empty if there is no code. */
export function explained(code: unknown, words: Readonly<Record<string, string>>): string {
  return because(typeof code === 'string' && Object.hasOwn(words, code) ? words[code] : code);
}

export function counted(value: unknown, noun: string, nouns = `${noun}s`): string | undefined {
  const number = numberOf(value);
  if (number === undefined) return undefined;
  return number === 0 ? `no ${nouns}` : plural(number, noun, nouns);
}

export function some(value: unknown, noun: string, nouns = `${noun}s`): string {
  return counted(value, noun, nouns) ?? `an unknown number of ${nouns}`;
}

export function seconds(value: unknown): string | undefined {
  const number = numberOf(value);
  return number === undefined || number < 0 ? undefined : duration(number * 1000);
}

export function digest(value: unknown): string {
  return clip(word(value, '').replace(/^sha256:/, ''), 13);
}

export function facts(...all: (string | false | undefined)[]): string {
  return all.filter(Boolean).join(', ');
}
