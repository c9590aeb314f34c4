import { type ListQuestion, OrderedList } from './ordered-list.ts';
import type { Rows } from './scene.ts';

interface Entry<Item> {
  item: Item | undefined;
}

/** An OrderedList of items that are made afresh, and known from one asking to the next by a key. */
export class KeyedList<Item> {
  readonly #list = new OrderedList<Entry<Item>, Item>();
  readonly #entries = new Map<string, Entry<Item>>();
  readonly #keyOf: (item: Item) => string;
  #items: readonly Item[] = [];
  #generation = 0;

  constructor(keyOf: (item: Item) => string) {
    this.#keyOf = keyOf;
  }

  rows(
    items: readonly Item[],
    compare: (a: Item, b: Item) => number,
    question: ListQuestion<string>,
    at: number | undefined,
  ): Rows<Item> {
    if (items !== this.#items) this.#refill(items);
    const itemOf = ({ item }: Entry<Item>): Item | undefined => item;
    const listing = {
      entries: this.#entries,
      generation: this.#generation,
      itemOf,
      matches: () => true,
      compare,
    };
    return this.#list.rows(listing, question, at);
  }

  #refill(items: readonly Item[]): void {
    this.#items = items;
    if (this.#entries.size > 2 * items.length) {
      this.#entries.clear();
      this.#generation++;
    }
    for (const entry of this.#entries.values()) entry.item = undefined;
    for (const item of items) {
      const key = this.#keyOf(item);
      const entry = this.#entries.get(key);
      if (entry) entry.item = item;
      else this.#entries.set(key, { item });
    }
  }
}
