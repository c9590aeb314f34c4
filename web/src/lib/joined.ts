/** Much quicker than `flat`, which looks at every item. */
export function joined<Item>(parts: readonly (readonly Item[])[]): Item[] {
  return ([] as Item[]).concat(...parts);
}
