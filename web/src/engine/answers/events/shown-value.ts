import { maskedValue } from '../../../cellos/masking.ts';
import { clip } from '../../../lib/words.ts';
import { exactTermFor, termFor } from '../../query/syntax.ts';

const LONGEST_VALUE = 2000;
/** A longer value gets no term, since a query's length is limited. */
const LONGEST_TERM_VALUE = 500;

/** A field's value as the page may have it. */
export interface ShownValue {
  text: string;
  /** Finds what has this value. Undefined for a masked one, because a filter stands in the address. */
  term: string | undefined;
}

/** `rivals` are other values that the plain term would also find, and that this one shuts out. */
export function shownValue(field: string, value: string, rivals: readonly string[] = []): ShownValue {
  const named = [value, ...rivals];
  const isNameable =
    named.join('').length <= LONGEST_TERM_VALUE && named.every((own) => maskedValue(field, own) === own);
  return {
    text: maskedValue(field, clip(value, LONGEST_VALUE)),
    term: isNameable ? named.map((own) => termFor(field, own)).join(' -') : undefined,
  };
}

/** As `shownValue`, with a term that finds no other spelling of the value. */
export function exactValue(field: string, value: string): ShownValue {
  const { text, term } = shownValue(field, value);
  return { text, term: term && exactTermFor(field, value) };
}
