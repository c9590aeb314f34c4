import { useRef } from 'react';

/**
 * React keys for rows. A row keeps its key while it stays. When all rows are replaced at once they
 * take over the old rows' elements, which is cheaper than making new ones.
 */
export function useRecycledKeys(ids: readonly (string | number)[]): number[] {
  const memory = useRef({ keys: new Map<string | number, number>(), next: 0 }).current;
  const spare = ids.some((id) => memory.keys.has(id)) ? [] : [...memory.keys.values()];
  memory.keys = new Map(ids.map((id, at) => [id, memory.keys.get(id) ?? spare[at] ?? memory.next++]));
  return [...memory.keys.values()];
}
