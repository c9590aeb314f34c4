import { useState } from 'react';

/** While `isHeld`, the rows that were shown keep their places, with their newest content from `all`. */
export function useHeldOrder<Row extends { key: string }>(
  wanted: readonly Row[],
  all: readonly Row[],
  isHeld: boolean,
): readonly Row[] {
  const [keys, setKeys] = useState<readonly string[]>([]);
  const isAsWanted = keys.length === wanted.length && wanted.every(({ key }, place) => key === keys[place]);
  // Another length is a fold or an unfold, or a new row while there is room for it.
  if (!isAsWanted && (!isHeld || keys.length !== wanted.length)) {
    const kept = isHeld && wanted.length > keys.length ? keys : [];
    const order = [...new Set([...kept, ...wanted.map(({ key }) => key)])];
    setKeys(order.slice(0, wanted.length));
  }
  return isHeld ? keys.flatMap((held) => all.find(({ key }) => key === held) ?? []) : wanted;
}
