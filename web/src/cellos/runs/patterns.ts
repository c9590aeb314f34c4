import { boundedMemo } from '../../lib/memo.ts';

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/gi;
const WORD_WITH_DIGIT = /(?<![a-z\d])[a-z]*\d[a-z\d]*/gi;
/** `3f9a1c7` or `x7k2p`, but not `e2e` or `arm64`. */
const ID = /^(?:[\da-f]{7,}|(?=.{5})(?:.*?\d[a-z]+\d|\d+[a-z]+\d|[a-z]+\d+[a-z]+\d).*)$/i;
/** The random part of a Kubernetes name: 5, or 8 to 10, characters from an alphabet with no vowels. */
const GENERATED =
  /(?<=-)(?!https|httpd|smtps|pgsql|mssql)(?:[b-df-hj-np-tv-xz24-9]{5}|[b-df-hj-np-tv-xz24-9]{8,10})(?![a-zA-Z\d])/g;
/** The hex digits after a prefix such as `sha256:`. They count as an id, however few they are. */
const DIGEST = /(?<=\b(?:sha\d+|blake\d\w?|md5):)[\da-f]+(?![a-z\d])/gi;
const NUMBER_AT_AN_END = /^\d+|\d+$/g;
const LONG_NUMBER_AT_AN_END = /^\d{3,}|\d{3,}$/g;
const MOST_KNOWN = 10_000;

function withoutIds(text: string, numbers: RegExp): string {
  return text
    .replace(DIGEST, '*')
    .replace(GENERATED, '*')
    .replace(WORD_WITH_DIGIT, (word) => (ID.test(word) ? '*' : word.replace(numbers, '*')))
    .replace(/\*(?:[.:_-]\*)+/g, '*');
}

const UUID_LENGTH = 36;
const [patterns, variants] = [boundedMemo<string>(MOST_KNOWN), boundedMemo<string>(MOST_KNOWN)];

/** Replaces numbers and ids with `*`, so that `build-411` and `build-412` are both `build-*`. */
export function patternOf(text: string): string {
  const rest = text.length < UUID_LENGTH ? text : text.replace(UUID, '*');
  return patterns(rest, () => withoutIds(rest, NUMBER_AT_AN_END));
}

/** As `patternOf`, but short numbers stay, since they tell the legs of a matrix apart: `test-node18-*`. */
export function variantOf(text: string): string {
  const rest = text.replace(UUID, '*');
  return variants(rest, () => withoutIds(rest, LONG_NUMBER_AT_AN_END));
}
