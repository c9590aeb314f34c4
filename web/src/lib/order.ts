export type Comparer<Item> = (a: Item, b: Item) => number;

export const byName: Comparer<string> = new Intl.Collator('en', { numeric: true }).compare;

/** Largest first, and the unknown last. An infinite result tells `directed` to keep the unknown there. */
export function descending(a: number | undefined, b: number | undefined): number {
  if (a === b) return 0;
  if (a === undefined || b === undefined) return a === undefined ? Infinity : -Infinity;
  return b > a ? 1 : -1;
}

/** A number, or the first of several. */
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?=$|, )/i;

/** Numbers by their value, then other texts by name, and the empty last. */
export function byText(a = '', b = ''): number {
  if (a === b) return 0;
  if (a === '' || b === '') return a === '' ? Infinity : -Infinity;
  const [x = Number.MAX_VALUE, y = Number.MAX_VALUE] = [a, b].map(
    (text) => NUMBER.exec(text)?.map(Number)[0],
  );
  return descending(y, x) || byName(a, b);
}

/** The order or its reverse. What has no value stays last in both. */
export function directed<Item>(order: Comparer<Item>, isReversed: boolean): Comparer<Item> {
  if (!isReversed) return order;
  return (a, b) => {
    const result = order(a, b);
    return Number.isFinite(result) ? -result : result;
  };
}
