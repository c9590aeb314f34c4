import { useState } from 'react';

/** While `isPinned`, the rows that were shown keep their places, with their newest content from `all`. */
export function usePinnedOrder<Row extends { key: string }>(
  wanted: readonly Row[],
  all: readonly Row[],
  isPinned: boolean,
): readonly Row[] {
  const [keys, setKeys] = useState<readonly string[]>([]);
  const isAsWanted = keys.length === wanted.length && wanted.every(({ key }, index) => key === keys[index]);
  // Even while pinned, a change of length gets through: a fold, an unfold, or a new row that fits.
  if (!isAsWanted && (!isPinned || keys.length !== wanted.length)) {
    const kept = isPinned && wanted.length > keys.length ? keys : [];
    const order = [...new Set([...kept, ...wanted.map(({ key }) => key)])];
    setKeys(order.slice(0, wanted.length));
  }
  return isPinned ? keys.flatMap((pinned) => all.find(({ key }) => key === pinned) ?? []) : wanted;
}
