import type { Rows, Slice } from './scene.ts';

export interface Sort<Key extends string> {
  key: Key;
  isReversed: boolean;
}

export interface ListQuestion<Key extends string> extends Slice {
  q: string;
  sort: Sort<Key>;
  /** Rows keep the places they last had, and new ones join at the end. */
  isHeld?: boolean;
}

interface Slot<Entry, Item> {
  entry: Entry;
  item: Item | undefined;
  isShown: boolean;
}

export interface Listing<Entry, Item> {
  entries: ReadonlyMap<string, Entry>;
  /** Changes when entries have been removed. */
  generation: number;
  itemOf(entry: Entry): Item | undefined;
  matches(item: Item): boolean;
  compare(a: Item, b: Item): number;
}

/** A sorted view of a live collection. It keeps its last order, which makes the next sort nearly free. */
export class OrderedList<Entry, Item> {
  #slots: Slot<Entry, Item>[] = [];
  #shown: Slot<Entry, Item>[] = [];
  #generation = 0;
  #view = '';

  rows(listing: Listing<Entry, Item>, question: ListQuestion<string>, at: number | undefined): Rows<Item> {
    const view = JSON.stringify([question.q, question.sort, at]);
    const isHeld = question.isHeld && view === this.#view && listing.generation === this.#generation;
    this.#view = view;
    this.#admit(listing);
    for (const slot of this.#slots) slot.item = listing.itemOf(slot.entry);
    if (!isHeld) {
      const direction = question.sort.isReversed ? -1 : 1;
      this.#slots.sort(({ item: a }, { item: b }) =>
        a && b ? direction * listing.compare(a, b) : a ? -1 : b ? 1 : 0,
      );
      this.#shown = [];
    }
    for (const slot of this.#slots) {
      if (isHeld && slot.isShown) continue;
      slot.isShown = slot.item !== undefined && listing.matches(slot.item);
      if (slot.isShown) this.#shown.push(slot);
    }
    const total = this.#shown.length;
    const offset = Math.max(0, Math.min(question.offset, total - question.limit));
    return {
      total,
      offset,
      rows: this.#shown.slice(offset, offset + question.limit).flatMap(({ item }) => item ?? []),
    };
  }

  #admit({ entries, generation }: Listing<Entry, Item>): void {
    if (generation !== this.#generation) this.#slots = [];
    this.#generation = generation;
    // A Map keeps its order, so the new entries are its last.
    let known = this.#slots.length;
    if (known === entries.size) return;
    for (const entry of entries.values()) {
      if (known-- <= 0) this.#slots.push({ entry, item: undefined, isShown: false });
    }
  }
}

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
