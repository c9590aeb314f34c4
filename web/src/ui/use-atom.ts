import type { ReadableAtom } from 'nanostores';
import { useSyncExternalStore } from 'react';

/** Follows a value that lives outside React. The library's own hook needs Node 22. */
export const useAtom = <Value>({ listen, get }: ReadableAtom<Value>): Value =>
  useSyncExternalStore(listen, get);
