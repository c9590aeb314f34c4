import { CircleMinus, CirclePlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams } from '../../client/address.ts';
import type { ShownValue } from '../../engine/answers/events/shown-value.ts';
import { withTerm } from '../../engine/query/syntax.ts';
import { IconButton } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';

/** Narrows the filter `q` to a value, or shuts that value out. A masked value has no buttons. */
export function ValueButtons({ q, value: { text, term } }: { q: string; value: ShownValue }): ReactNode {
  if (term === undefined) return null;
  const narrow = (terms: string) => () => setParams({ q: withTerm(q, terms) });
  const without = /\s/.test(term) ? `-(${term})` : `-${term}`;
  return (
    <>
      <IconButton icon={CirclePlus} label={`Include ${visible(text)}`} onClick={narrow(term)} />
      <IconButton icon={CircleMinus} label={`Exclude ${visible(text)}`} onClick={narrow(without)} />
    </>
  );
}
