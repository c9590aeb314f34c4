import { withoutColourCodes } from '../../lib/colour-codes.ts';
import { escaped } from '../../lib/escaped.ts';
import type { Term } from './tree.ts';

export type Text = Pick<Term, 'value' | 'isQuoted'>;

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with ESC
const LAYOUT = /[\n\t\x1b]/;

/** The text on one line, without colour codes. Line breaks, tabs and the page's signs for them become a space. */
const flat = (text: string): string => withoutColourCodes(text).replace(/ ?[\r\n\t↵⇥][\s↵⇥]*/g, ' ');

/** The longest part with no wildcard. `isWhole` says that containing this part is enough to match. */
export function literalOf({ value, isQuoted }: Text): { literal: string; isWhole: boolean } {
  const pieces = isQuoted ? [value] : value.replace(/^\*+|\*+$/g, '').split(/[*?]/);
  return { literal: pieces.reduce((a, b) => (b.length > a.length ? b : a)), isWhole: pieces.length === 1 };
}

// Searches for the parts between stars in turn, since one regular expression backtracks badly on a*a*a*b.
export function globTest({ value, isQuoted }: Text, anchor?: 'start' | 'both'): (text: string) => boolean {
  const sources = isQuoted
    ? [escaped(value)]
    : value.split('*').map((piece) => piece.split('?').map(escaped).join('.'));
  if (anchor) sources[0] = `^${sources[0]}`;
  if (anchor === 'both' && sources.at(-1) !== '') sources[sources.length - 1] += '$';
  const pieces = sources.filter(Boolean).map((source) => new RegExp(source, 'isg'));
  return (text) => {
    let from = 0;
    for (const piece of pieces) {
      piece.lastIndex = from;
      if (!piece.test(text)) return false;
      from = piece.lastIndex;
    }
    return true;
  };
}

/** Whether a text holds the value or the glob, as the text is or as the page shows it. Letter case is ignored. */
export function textTest({ value, isQuoted }: Text, { isAtStart = false } = {}): (text: string) => boolean {
  const anchor = isAtStart ? 'start' : undefined;
  const asItIs = globTest({ value, isQuoted }, anchor);
  const asShown = globTest({ value: flat(value), isQuoted }, anchor);
  return (text) => asItIs(text) || (LAYOUT.test(text) && asShown(flat(text)));
}
