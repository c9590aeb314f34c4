import { maskedValue } from '../../../cellos/masking.ts';
import { clip } from '../../../lib/words.ts';
import { exactly, type Query } from '../../query/tree.ts';

const LONGEST_VALUE = 2000;

/** A field's value, masked and clipped for the page. */
export interface ShownValue {
  text: string;
  /** A filter for this value. Undefined if it is masked or very long, because a filter goes into the address. */
  term: Query | undefined;
}

export function shownValue(field: string, value: string, query: Query = exactly(field, value)): ShownValue {
  const text = clip(maskedValue(field, clip(value, 2 * LONGEST_VALUE)), LONGEST_VALUE);
  return { text, term: text === value ? query : undefined };
}
