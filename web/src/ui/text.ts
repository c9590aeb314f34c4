const LONGEST_SHOWN = 2000;
// Controls, and the format characters that hide text or turn it around. A joiner is part of some emoji.
const UNSEEN = /(?!\u200d)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}\p{Cs}]/gu;

/** Text from outside, made safe to read: nothing in it is invisible, and it has a bounded length. */
export function visible(text: string): string {
  const start = text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
  return start.replace(UNSEEN, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}
