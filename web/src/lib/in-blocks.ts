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
