import { useEffect, useState } from 'react';

interface Arrival {
  path: string;
  /** The page was reached by Back or Forward. */
  isReturn: boolean;
}

let arrival: Arrival = { path: '', isReturn: false };

/** Must be called at each change of the address, before anything is rendered. */
export function noteArrival(latest: Arrival): void {
  arrival = latest;
}

/**
 * State that belongs to a page and a key, and that Back and Forward bring back from `kept`.
 * Any other way to a page or a key begins with `fresh`, which is passed the previous value.
 */
export function useKeptForBack<Value>(
  kept: Map<string, Value>,
  key: string,
  fresh: (before?: Value) => Value,
): [value: Value, change: (change: Partial<Value>) => void, isRestored: boolean] {
  const pageKey = `${arrival.path} ${key}`;
  const arrive = (before?: Value): { pageKey: string; value: Value; isRestored: boolean } => {
    const left = arrival.isReturn ? kept.get(pageKey) : undefined;
    return { pageKey, value: left ?? fresh(before), isRestored: left !== undefined };
  };
  const [stored, setStored] = useState(arrive);
  const state = stored.pageKey === pageKey ? stored : arrive(stored.value);
  if (state !== stored) setStored(state);
  useEffect(() => {
    kept.set(state.pageKey, state.value);
  }, [kept, state]);
  const change = (changed: Partial<Value>): void =>
    setStored((now) => ({ ...now, value: { ...now.value, ...changed } }));
  return [state.value, change, state.isRestored];
}
