/** Joins lists into one. It is much quicker than `flat`, which looks at every item. */
export const joined = <Item>(parts: readonly (readonly Item[])[]): Item[] => ([] as Item[]).concat(...parts);

/** Adds an item to its key's list, which begins with it if there is none. */
export function pushTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** An item with no key is left out. */
export function groupedBy<Item, Key>(
  items: readonly Item[],
  keyOf: (item: Item) => Key | undefined,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) pushTo(groups, key, item);
  }
  return groups;
}

export function addTo<Key>(sums: Map<Key, number>, key: Key, amount: number): void {
  sums.set(key, (sums.get(key) ?? 0) + amount);
}

/** Cuts a list into blocks. A block ends once its items' sizes reach `fullSize`, or their number `mostItems`. */
export function inBlocks<Item>(
  items: readonly Item[],
  sizeOf: (item: Item) => number,
  fullSize: number,
  mostItems = Infinity,
): Item[][] {
  const blocks: Item[][] = [];
  let size = Infinity;
  for (const item of items) {
    if (size >= fullSize || blocks.at(-1)?.length === mostItems) {
      blocks.push([]);
      size = 0;
    }
    blocks.at(-1)?.push(item);
    size += sizeOf(item);
  }
  return blocks;
}
