/** The first index below `length` at which `isPast` holds, or `length`. It must be false, then true. */
export function firstIndex(length: number, isPast: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many of the items, which are in `seq` order, are at or before `seq`. */
export function countUpTo(items: readonly { seq: number }[], seq: number): number {
  if ((items.at(-1)?.seq ?? 0) <= seq) return items.length;
  return firstIndex(items.length, (index) => (items[index]?.seq ?? 0) > seq);
}

/** Adds an item in `seq` order, unless one with its `seq` is there. */
export function insertBySeq<Item extends { seq: number }>(items: Item[], item: Item): void {
  const index = countUpTo(items, item.seq);
  if (items[index - 1]?.seq === item.seq) return;
  if (index === items.length) items.push(item);
  else items.splice(index, 0, item);
}

export function medianOf(numbers: readonly number[]): number | undefined {
  const sorted = Float64Array.from(numbers).sort();
  const [low, high] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return low === undefined || high === undefined ? undefined : (low + high) / 2;
}
