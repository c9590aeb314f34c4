import { type Comparer, directed } from '../../lib/order.ts';
import { cached, stableBlocks } from '../state/cache.ts';
import type { Context } from '../state/context.ts';
import type { Store } from '../state/store.ts';

export interface Slice {
  offset: number;
  limit: number;
}

export interface Rows<Row> {
  total: number;
  offset: number;
  rows: Row[];
}

interface Sort<Key extends string> {
  key: Key;
  isReversed: boolean;
}

export interface ListQuestion<Key extends string> extends Slice {
  q: string;
  sort: Sort<Key>;
  /** Rows keep their last order, and new ones join at the end. */
  isPinned?: boolean;
  cell?: string;
}

/** The first `count` items in order, without sorting all. It runs backwards, since the newest tend to sort first. */
export function firstOf<Item>(items: readonly Item[], count: number, compare: Comparer<Item>): Item[] {
  let best: Item[] = [];
  let bar: Item | undefined;
  for (let index = items.length - 1; index >= 0; index--) {
    const item = items[index] as Item;
    if (bar !== undefined && compare(item, bar) > 0) continue;
    best.push(item);
    if (best.length <= 2 * count) continue;
    best = best.sort(compare).slice(0, count);
    bar = best.at(-1);
  }
  return best.sort(compare).slice(0, count);
}

type Id = string | number;

/** Up to this row, `firstOf` is quicker than a full sort. */
const SHALLOW = 200;
const KEPT_VIEWS = 3;
/** A pinned list is sorted anew once more rows than this have joined it, so that it cannot grow without limit. */
export const MOST_LATE_ROWS = 50_000;

/** The items of `now` that are not the same object as at that index of `before`. Usually few. */
function changedFrom<Item>(before: readonly Item[], now: readonly Item[]): Item[] {
  const changed: Item[] = [];
  if (now === before) return changed;
  for (let index = 0; index < now.length; index++)
    if (now[index] !== before[index]) changed.push(now[index] as Item);
  return changed;
}

interface SincePinned<Item> {
  /** The latest version of every row in the list, by id, including those in `late`. */
  newest: Map<Id, Item>;
  /** The rows that began to match after the list was pinned. They are shown at its end. */
  late: Item[];
}

interface Shown<Item> {
  /** The matches, as they were when the list was last sorted. */
  items: readonly Item[];
  compare: Comparer<Item>;
  sorted: Item[];
  /** The collection and its matches, as of the last question. */
  all: readonly Item[];
  matching: readonly Item[];
  sincePinned?: SincePinned<Item>;
}

function follow<Item>(
  shown: Shown<Item>,
  idOf: (item: Item) => Id,
  all: readonly Item[],
  matching: readonly Item[],
): void {
  shown.sincePinned ??= { newest: new Map(shown.items.map((item) => [idOf(item), item])), late: [] };
  const { newest, late } = shown.sincePinned;
  const changes = changedFrom(shown.all, all);
  for (const item of matching === all ? changes : changedFrom(shown.matching, matching)) {
    if (!newest.has(idOf(item))) late.push(item);
    newest.set(idOf(item), item);
  }
  for (const item of changes) if (newest.has(idOf(item))) newest.set(idOf(item), item);
  Object.assign(shown, { all, matching });
}

/** Sorts and pages `matching`. `all` is the unfiltered list, which keeps a pinned row fresh once it stops matching. */
type PageOf<Item> = (
  context: Context,
  question: ListQuestion<string>,
  order: Comparer<Item>,
  all: readonly Item[],
  matching?: readonly Item[],
) => Rows<Item>;

/** Sorts and pages a live collection, and can pin its order while someone reads it. */
export function orderedList<Item extends object>(idOf: (item: Item) => Id): PageOf<Item> {
  // Each block's first rows are cached, which halves a live event's wait among 87,000 cells.
  const firstIn = cached((_, block: Item[], count: number, compare: Comparer<Item>) =>
    firstOf(block, count, compare),
  );
  // The last few views are kept, so that Back finds its rows where they were.
  const viewOf = cached((_, __: Store, _view: string): { shown?: Shown<Item> } => ({}), KEPT_VIEWS);
  return (context, question, order, all, matching = all) => {
    const { q, sort, cell, limit, isPinned } = question;
    const view = viewOf(context, context.store, JSON.stringify([q, sort, cell, context.at]));
    // Only an `order` that is the same function at each question can use the cache.
    const isRepeat = view.shown?.compare === order;
    if (isPinned && view.shown) follow(view.shown, idOf, all, matching);
    if (!isPinned || !view.shown || (view.shown.sincePinned?.late.length ?? 0) > MOST_LATE_ROWS)
      view.shown = { items: matching, compare: directed(order, sort.isReversed), sorted: [], all, matching };
    const { shown } = view;

    const { items, compare, sincePinned } = shown;
    const late = sincePinned?.late ?? [];
    const total = items.length + late.length;
    const offset = Math.max(0, Math.min(question.offset, total - limit));
    const end = offset + limit;
    const candidates = (): readonly Item[] =>
      isRepeat
        ? stableBlocks(context, items).flatMap((block) => firstIn(context, block, end, compare))
        : items;
    if (shown.sorted.length < Math.min(end, items.length))
      shown.sorted = end <= SHALLOW ? firstOf(candidates(), end, compare) : items.toSorted(compare);
    const lateRows = late.slice(Math.max(0, offset - items.length), Math.max(0, end - items.length));
    const rows = [...shown.sorted.slice(offset, end), ...lateRows];
    return { total, offset, rows: rows.map((item) => sincePinned?.newest.get(idOf(item)) ?? item) };
  };
}
