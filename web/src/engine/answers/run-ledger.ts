import { foldRuns } from '../../cellos/run.ts';
import { groupByRun, type OfRun, type RunGroup } from '../../cellos/run-index.ts';
import { type Place, seqAt, valueAt } from '../log/segment.ts';
import { remembered } from '../query/scans.ts';
import { countUpTo, insertBySeq } from '../sorted.ts';
import type { CellEntry } from '../state/cell-book.ts';
import type { Store } from '../state/store.ts';
import type { Scene } from './scene.ts';

export interface Recipe<Note, Item> {
  /** Finds the events to take notes of. */
  q: string;
  noteOf(place: Place): Note | undefined;
  itemsOf(cell: string, group: RunGroup<Note>, hasGap: (after: number, upTo?: number) => boolean): Item[];
}

export interface Reckoning<Item> {
  /** The same array for as long as nothing in it changes. */
  items: readonly Item[];
  isPartial: boolean;
}

interface Account<Note, Item> {
  cell: string;
  /** Kept, because looking every cell up at every asking is slow. */
  entry?: CellEntry;
  notes: Note[];
  items: Item[];
  /** Its notes have changed since the items were made. */
  isStale: boolean;
  noteCount: number;
  markCount: number;
}

/** Reads each event once, and works a cell's runs out again only when the cell has changed. */
class Ledger<Note extends OfRun, Item> {
  readonly cell: string | undefined;
  readonly #recipe: Recipe<Note, Item>;
  readonly #accounts = new Map<string, Account<Note, Item>>();
  /** How many hits have been read of each segment, by its first `seq`. The open one grows. */
  readonly #read = new Map<number, number>();
  #firstSeq = 0;
  #gaps = '';
  #at = Infinity;
  #dropped = 0;
  #items: Item[] = [];

  constructor(recipe: Recipe<Note, Item>, cell: string | undefined) {
    this.#recipe = recipe;
    this.cell = cell;
  }

  reckon(scene: Scene): Reckoning<Item> {
    const { store, at = Infinity } = scene;
    const isPartial = this.#catchUp(scene);
    const gaps = JSON.stringify(store.gaps.all.filter(({ from }) => from <= at));
    const hasGap = (after: number, upTo = at): boolean => store.gaps.hasBetween(after, upTo);
    let hasChanged = this.#forgetEvicted(store);
    const isSameMoment = at === this.#at && gaps === this.#gaps;
    for (const account of this.#accounts.values()) {
      const { cell } = account;
      if (!account.entry || store.cells.dropped !== this.#dropped)
        account.entry = store.cells.entries.get(cell);
      const marks = account.entry?.marks ?? [];
      if (!account.isStale && isSameMoment && marks.length === account.markCount) continue;
      const noteCount = countUpTo(account.notes, at);
      const markCount = countUpTo(marks, at);
      const isAsBefore = noteCount === account.noteCount && markCount === account.markCount;
      if (!account.isStale && isAsBefore && gaps === this.#gaps) continue;
      const groups = groupByRun(account.notes.slice(0, noteCount), foldRuns(marks.slice(0, markCount)));
      const items = groups.flatMap((group) => this.#recipe.itemsOf(cell, group, hasGap));
      hasChanged ||= items.length + account.items.length > 0;
      Object.assign(account, { items, isStale: false, noteCount, markCount });
    }
    this.#gaps = gaps;
    this.#at = at;
    this.#dropped = store.cells.dropped;
    if (hasChanged) {
      this.#items = [];
      for (const { items } of this.#accounts.values()) for (const item of items) this.#items.push(item);
    }
    return { items: this.#items, isPartial };
  }

  /** True if time ran out first. */
  #catchUp(scene: Scene): boolean {
    const scope = this.cell === undefined ? undefined : { cell: this.cell };
    const { all, isPartial } = scene.search(this.#recipe.q, scope).hits(undefined, scene.budget());
    const isOutOfTime = scene.budget();
    for (const { segment, rows } of all.toReversed()) {
      const done = this.#read.get(segment.firstSeq) ?? 0;
      if (done === rows.length) continue;
      if (isOutOfTime()) return true;
      for (const row of rows.subarray(done)) this.#take({ segment, row });
      this.#read.set(segment.firstSeq, rows.length);
    }
    return isPartial;
  }

  #take(place: Place): void {
    const cell = valueAt(place, 'data.cellid');
    const note = this.#recipe.noteOf(place);
    if (!cell || !note) return;
    const account = this.#accounts.get(cell) ?? {
      cell,
      notes: [],
      items: [],
      isStale: true,
      noteCount: 0,
      markCount: 0,
    };
    this.#accounts.set(cell, account);
    insertBySeq(account.notes, note);
    account.isStale = true;
  }

  /** True if a whole cell has left. */
  #forgetEvicted({ log }: Store): boolean {
    const first = log.first();
    const firstSeq = first ? seqAt(first) : 0;
    if (firstSeq === this.#firstSeq) return false;
    this.#firstSeq = firstSeq;
    const { size } = this.#accounts;
    for (const seq of this.#read.keys()) if (seq < firstSeq) this.#read.delete(seq);
    for (const [cell, account] of this.#accounts) {
      if ((account.notes[0]?.seq ?? 0) >= firstSeq) continue;
      account.notes.splice(0, countUpTo(account.notes, firstSeq - 1));
      account.isStale = true;
      if (account.notes.length === 0) this.#accounts.delete(cell);
    }
    return this.#accounts.size < size;
  }
}

/** What a recipe makes of each run: of the fleet, or of one cell. A store keeps the last of each. */
export function ledgerOf<Note extends OfRun, Item>(
  recipe: Recipe<Note, Item>,
): (scene: Scene, cell: string | undefined) => Reckoning<Item> {
  const keptOf = remembered((_: Store): Partial<Record<'fleet' | 'cell', Ledger<Note, Item>>> => ({}));
  return (scene, cell) => {
    const kept = keptOf(scene.store);
    const slot = cell === undefined ? 'fleet' : 'cell';
    const last = kept[slot];
    const ledger = last && last.cell === cell ? last : new Ledger(recipe, cell);
    kept[slot] = ledger;
    return ledger.reckon(scene);
  };
}
