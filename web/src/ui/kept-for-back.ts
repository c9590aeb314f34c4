import { useCallback, useEffect, useState } from 'react';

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

export const isReturn = (): boolean => arrival.isReturn;

const kept = new Map<string, unknown>();

/**
 * State that Back and Forward bring back. `key` names it among the others of its page.
 * Any other way to a page or a key begins with `fresh`, which is passed the previous value.
 */
export function useKeptForBack<Value>(
  key: string,
  fresh: (before?: Value) => Value,
): [value: Value, change: (change: Partial<Value>) => void, isRestored: boolean] {
  const pageKey = `${arrival.path} ${key}`;
  const arrive = (before?: Value): { pageKey: string; value: Value; isRestored: boolean } => {
    const left = arrival.isReturn ? (kept.get(pageKey) as Value | undefined) : undefined;
    return { pageKey, value: left ?? fresh(before), isRestored: left !== undefined };
  };
  const [stored, setStored] = useState(arrive);
  const state = stored.pageKey === pageKey ? stored : arrive(stored.value);
  if (state !== stored) setStored(state);
  useEffect(() => {
    kept.set(state.pageKey, state.value);
  }, [state]);
  const change = useCallback(
    (changed: Partial<Value>) => setStored((now) => ({ ...now, value: { ...now.value, ...changed } })),
    [],
  );
  return [state.value, change, state.isRestored];
}
