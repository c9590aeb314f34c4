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

/** By name, with the empty last. */
export function byText(a = '', b = ''): number {
  return a === b ? 0 : Number(a === '') - Number(b === '') || byName(a, b);
}
