import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Column } from './columns.ts';

export interface Order<Key extends string> {
  key: Key;
  isReversed: boolean;
}

export interface Sorting<Key extends string> {
  order: Order<Key>;
  onOrder(order: Order<Key>): void;
}

interface SortHeadingProps<Key extends string> extends Sorting<Key> {
  as: 'th' | 'div';
  column: Column<never, Key>;
}

/** A column's heading, which sorts by the column if that has a key. */
export function SortHeading<Key extends string>({
  as: Heading,
  column,
  order,
  onOrder,
  ...rest
}: SortHeadingProps<Key>): ReactNode {
  const { name, hint, sortKey: key, isDescending = column.isAtEnd ?? false } = column;
  const isSorted = key === order.key;
  const direction = isDescending === order.isReversed ? 'ascending' : 'descending';
  return (
    <Heading role="columnheader" title={hint} aria-sort={isSorted ? direction : undefined} {...rest}>
      {key === undefined ? (
        name
      ) : (
        <button type="button" onClick={() => onOrder({ key, isReversed: isSorted && !order.isReversed })}>
          {name}
          {isSorted && (direction === 'ascending' ? <ArrowUp /> : <ArrowDown />)}
        </button>
      )}
    </Heading>
  );
}
