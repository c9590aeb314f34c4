import { maskedValue } from '../../cellos/masking.ts';
import { clip } from '../../cellos/words.ts';
import { termFor } from '../query/syntax.ts';

const LONGEST_VALUE = 2000;
/** A query has room for a few of these. */
const LONGEST_TERM_VALUE = 500;
const MASK_SIGN = '•';

/** A field's value as the page may have it. */
export interface ShownValue {
  text: string;
  /** Finds what has this value. Undefined for a masked one, because a filter stands in the address. */
  term: string | undefined;
}

const linksOf = (actorLabel: string): string[] => actorLabel.split(' for ');

function plainTerm(field: string, value: string): string {
  if (field !== 'who') return termFor(field, value);
  return linksOf(value)
    .map((link) => termFor(field, link))
    .join(' ');
}

/** Whether the term for one value also finds another. */
function covers(field: string, value: string, other: string): boolean {
  if (field === 'type') return other.includes(value);
  return linksOf(value).every((link) => linksOf(other).includes(link));
}

/** `type:` and `who:` match in part, so their terms shut out those of `rivals` that they would also find. */
export function shownValue(
  field: string,
  value: string,
  rivals: () => Iterable<string> = () => [],
): ShownValue {
  const text = maskedValue(field, clip(value, LONGEST_VALUE));
  const isNameable = (own: string): boolean =>
    own.length <= LONGEST_TERM_VALUE && !own.includes(MASK_SIGN) && maskedValue(field, own) === own;
  if (!isNameable(value)) return { text, term: undefined };
  const terms = [plainTerm(field, value)];
  for (const other of field === 'type' || field === 'who' ? rivals() : []) {
    if (other === value || !covers(field, value, other)) continue;
    if (!isNameable(other) || terms.join(' ').length > LONGEST_TERM_VALUE) return { text, term: undefined };
    terms.push(`-(${plainTerm(field, other)})`);
  }
  return { text, term: terms.join(' ') };
}
