let collator: Intl.Collator | undefined;

export function byName(a: string, b: string): number {
  // Made on first use, since loading locale data delays the first screen.
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b);
}

/** Largest first, and the unknown last. */
export function descending(a: number | undefined, b: number | undefined): number {
  return a === b ? 0 : (b ?? -Number.MAX_VALUE) > (a ?? -Number.MAX_VALUE) ? 1 : -1;
}

/** A number, or the first of several. */
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?=$|, )/i;

/** Numbers by their value, then other texts by name, and the empty last. */
export function byText(a = '', b = ''): number {
  if (a === b) return 0;
  const [x = Number.MAX_VALUE, y = Number.MAX_VALUE] = [a, b].map(
    (text) => NUMBER.exec(text)?.map(Number)[0],
  );
  return Number(a === '') - Number(b === '') || descending(y, x) || byName(a, b);
}

export function directed<Item>(order: (a: Item, b: Item) => number, isReversed: boolean): typeof order {
  return isReversed ? (a, b) => order(b, a) : order;
}
