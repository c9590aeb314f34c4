import type { Context, Dependency } from './context.ts';

interface CacheEntry<Value> {
  key: unknown;
  versions: [Dependency, unknown][];
  value: Value;
}

export interface Cached<Subject, Args extends unknown[], Value> {
  (context: Context, subject: Subject, ...args: Args): Value;
  has(context: Context, subject: Subject, ...args: Args): boolean;
}

/** Arrays are compared item by item, and anything else by identity. */
export function isSame(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  return (
    Array.isArray(a) &&
    Array.isArray(b) &&
    a.length === b.length &&
    a.every((item, at) => isSame(item, b[at]))
  );
}

/**
 * Memoises `compute` by its subject and the `keyOf` its arguments, and keeps the last `kept` values. `isSame`
 * compares the keys. A value is computed again when a dependency has changed that `compute` declared with
 * `context.dependOn`, directly or through another cached value.
 */
export function cached<Subject extends object, Args extends unknown[], Value>(
  compute: (context: Context, subject: Subject, ...args: Args) => Value,
  kept = 1,
  keyOf = (...args: Args): unknown => args,
): Cached<Subject, Args, Value> {
  const entriesOf = ({ store }: Context, subject: Subject): CacheEntry<Value>[] =>
    store.cacheEntries.of(compute, subject);
  const isCurrent = ({ versions }: CacheEntry<Value>, context: Context): boolean =>
    versions.every(([dependency, version]) => dependency(context) === version);

  function get(context: Context, subject: Subject, ...args: Args): Value {
    const entries = entriesOf(context, subject);
    const key = keyOf(...args);
    const index = entries.findIndex((known) => isSame(known.key, key));
    let [entry] = index === -1 ? [] : entries.splice(index, 1);
    if (!entry || !isCurrent(entry, context)) {
      const [value, named] = context.track(() => compute(context, subject, ...args));
      entry = { key, value, versions: [...named].map((dependency) => [dependency, dependency(context)]) };
    }
    if (entries.unshift(entry) > kept) entries.pop();
    for (const [dependency] of entry.versions) context.dependOn(dependency);
    return entry.value;
  }
  const has = (context: Context, subject: Subject, ...args: Args): boolean =>
    entriesOf(context, subject).some(
      (entry) => isSame(entry.key, keyOf(...args)) && isCurrent(entry, context),
    );
  return Object.assign(get, { has });
}

const BLOCK_ITEMS = 2048;
const sameBlock = cached((_, __: object, block: readonly object[]) => block);

/** Cuts a list into blocks that can be cache keys: a block whose items have not changed is the same array again. */
export const stableBlocks = <Item extends object>(context: Context, items: readonly Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / BLOCK_ITEMS) }, (_, index) => {
    const block = items.slice(index * BLOCK_ITEMS, (index + 1) * BLOCK_ITEMS);
    return sameBlock(context, block[0] as Item, block) as Item[];
  });

/** A result that may lack its oldest part, for now. Asking again gives more. */
export interface SoFar<Item> {
  items: readonly Item[];
  isPartial: boolean;
}

/** Reads parts from the newest back. Once time is up, it stops at the first part that is not cached. */
export function readInTime<Part, Value>(
  parts: readonly Part[],
  read: (part: Part) => Value,
  isKnown: (part: Part) => boolean,
  isOutOfTime: () => boolean,
): SoFar<Value> {
  const items: Value[] = [];
  for (const part of parts.toReversed()) {
    if (!isKnown(part) && isOutOfTime()) break;
    items.push(read(part));
  }
  return { items: items.reverse(), isPartial: items.length < parts.length };
}
