import { withoutColourCodes } from '../lib/colour-codes.ts';

const LONGEST_SHOWN = 2000;
// Controls, and the format characters that hide text or turn it around. U+200D stays: emoji need it.
const UNSEEN = /(?![\u200d\n\t])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Cs}]/gu;

/** Text from outside, made safe to read: only line breaks and tabs are invisible, and its length is bounded. */
export function visibleLines(text: string): string {
  const plain = withoutColourCodes(text);
  const start = plain.length > LONGEST_SHOWN ? `${plain.slice(0, LONGEST_SHOWN)}…` : plain;
  return start
    .replaceAll('\r\n', '\n')
    .replace(UNSEEN, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

/** As `visibleLines`, where there is room for only one line. */
export function visible(text: string): string {
  return visibleLines(text)
    .replace(/\n[ \t]*/g, ' ↵ ')
    .replaceAll('\t', '⇥');
}
