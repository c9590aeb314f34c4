import { CircleMinus, CirclePlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams } from '../../client/address.ts';
import type { ShownValue } from '../../engine/answers/events/shown-value.ts';
import { allOf, not, type Query } from '../../engine/query/tree.ts';
import { IconButton } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';

/** Narrows the filter `q` to a value, or shuts that value out. A masked value has no buttons. */
export function ValueButtons({
  q,
  value: { text, term },
  count,
}: {
  q: Query;
  value: ShownValue;
  count?: number;
}): ReactNode {
  if (term === undefined) return null;
  const narrow = (by: Query) => () => setParams({ q: allOf(q, by) });
  return (
    <span className="row">
      <IconButton
        icon={CirclePlus}
        label={`Include ${visible(text)}`}
        data-count={count}
        onClick={narrow(term)}
      />
      <IconButton icon={CircleMinus} label={`Exclude ${visible(text)}`} onClick={narrow(not(term))} />
    </span>
  );
}
