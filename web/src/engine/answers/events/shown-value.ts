import { maskedValue } from '../../../cellos/masking.ts';
import { clip } from '../../../lib/words.ts';
import type { Query } from '../../query/tree.ts';
import { exactly } from '../../query/tree.ts';

const LONGEST_VALUE = 2000;

/** A field's value as the page may have it. */
export interface ShownValue {
  text: string;
  /** Finds what has this value. Undefined for a masked or very long one, because a filter stands in the address. */
  term: Query | undefined;
}

/** `query` finds the value. */
export function shownValue(field: string, value: string, query: Query = exactly(field, value)): ShownValue {
  const isNameable = value.length <= LONGEST_VALUE && maskedValue(field, value) === value;
  return { text: maskedValue(field, clip(value, LONGEST_VALUE)), term: isNameable ? query : undefined };
}
