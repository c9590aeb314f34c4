import { type DOMAttributes, useState } from 'react';

/**
 * The first `limit` rows, and the handlers for the element that holds them.
 * Under the pointer, the rows that were shown keep their places, with their newest content.
 */
export function usePinnedOrder<Row extends { key: string | null }>(
  all: readonly Row[],
  limit = Infinity,
): [shown: readonly Row[], pointing: DOMAttributes<HTMLElement>] {
  const [pinned, setPinned] = useState<readonly Row['key'][]>();
  const byKey = new Map(all.map((row) => [row.key, row]));
  const keys = [...new Set([...(pinned ?? []), ...byKey.keys()])]
    .filter((key) => byKey.has(key))
    .slice(0, limit);
  // A row that has joined at the end keeps its place too.
  if (pinned && keys.length > pinned.length) setPinned(keys);
  return [
    keys.flatMap((key) => byKey.get(key) ?? []),
    { onPointerMove: () => setPinned(pinned ?? keys), onPointerLeave: () => setPinned(undefined) },
  ];
}
