import { boundedMemo } from '../../lib/memo.ts';
import { masked } from '../masking.ts';
import type { Run } from './run.ts';

const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const WORD_WITH_DIGIT = /(?<![a-z\d])[a-z]*\d[a-z\d]*/gi;
/** `3f9a1c7` or `x7k2p`, but not `e2e` or `arm64`. */
const ID = /^(?:[\da-f]{7,}|(?=.{5})(?:.*?\d[a-z]+\d|\d+[a-z]+\d|[a-z]+\d+[a-z]+\d).*)$/i;
const NUMBER_AT_AN_END = /^\d+|\d+$/g;
const MOST_KNOWN = 10_000;

const once = boundedMemo<string>(MOST_KNOWN);

/** A text with its numbers and ids set aside, so that `build-411` and `build-412` are both `build-*`. */
export function patternOf(text: string): string {
  return once(text, () =>
    text
      .replace(UUID, '*')
      .replace(WORD_WITH_DIGIT, (word) => (ID.test(word) ? '*' : word.replace(NUMBER_AT_AN_END, '*')))
      .replace(/\*(?:[.:_-]\*)+/g, '*'),
  );
}

/** What tells a failure from others of its cause. An exit's reason only restates its code, and is often lost. */
export function reasonPatternOf({ cause, reason }: Run): string {
  return cause === 'exit' || cause === 'signal' || cause === 'ttl' ? '' : patternOf(masked(reason ?? ''));
}
