import { withoutColourCodes } from '../../lib/colour-codes.ts';

const UNSEEN = /[\s\p{C}\p{M}\p{Default_Ignorable_Code_Point}]/gu;
const NOT_ASCII = /[^ -~]/gu;

const lettersOf = (text: string): string[] => [
  ...withoutColourCodes(text).normalize('NFKD').replace(UNSEEN, ''),
];
const isAscii = (letter: string): boolean => letter <= '~';

/** Whether two texts may differ only in spaces, in what is invisible, or in letters such as a Cyrillic а for a. */
export function mayLookAlike(first: string, second: string): boolean {
  const [a, b] = [lettersOf(first), lettersOf(second)];
  return (
    a.length === b.length &&
    a.every((letter, at) => letter === b[at] || isAscii(letter) !== isAscii(b[at] ?? ''))
  );
}

/** The text in quotes, with `\u{…}` for what is not ASCII, and `␣` for leading, trailing and repeated spaces. */
export function speltOut(text: string): string {
  const numbered = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return JSON.stringify(text)
    .replace(NOT_ASCII, numbered)
    .replace(/ (?= )|(?<= ) |(?<=^") | (?="$)/g, '␣');
}
