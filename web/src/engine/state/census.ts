import { type Cell, hasEnded } from '../../cellos/cell.ts';
import { isOpening } from '../../cellos/run.ts';
import type { CellBook, CellEntry } from './cell-book.ts';

/** A cell between two of its runs, from one `seq` to just before another. */
interface Rest {
  from: number;
  to: number;
  cell: Cell;
}

// Few cells can have more marks than this, so folding those at each jump is quick enough.
const MOST_MARKS_FOR_RESTS = 32;
// For a cell with no marks. A real `seq` begins at 1, and Infinity would make a column of floats.
const NEVER = 0;

/**
 * Every cell of one moment, in the order in which the console first met them. At any moment nearly
 * all cells are yet to begin or at rest. Those states are kept in columns, so that a new event
 * visits only its own cell, and a jump in time only those that were running.
 */
export class Census {
  readonly #book: CellBook;
  #entries: CellEntry[] = [];
  #present: Cell[] = [];
  #beginsAt: number[] = [];
  #before: (Cell | undefined)[] = [];
  #endsAt: number[] = [];
  #after: (Cell | undefined)[] = [];
  #rests: (Rest[] | undefined)[] = [];
  #last: { at: number | undefined; cells: readonly Cell[] } | undefined;

  constructor(book: CellBook) {
    this.#book = book;
  }

  /** The same array until a cell changes, or another moment is asked for. */
  at(at: number | undefined): readonly Cell[] {
    this.#catchUp();
    if (!this.#last || this.#last.at !== at) {
      this.#last = { at, cells: at === undefined ? this.#present.slice() : this.#past(at) };
    }
    return this.#last.cells;
  }

  #past(at: number): Cell[] {
    const cells: Cell[] = [];
    for (let place = 0; place < this.#entries.length; place++) {
      const cell = this.#cellAt(place, at);
      if (cell) cells.push(cell);
    }
    return cells;
  }

  #cellAt(place: number, at: number): Cell | undefined {
    const beginsAt = this.#beginsAt[place] as number;
    if (beginsAt === NEVER || at < beginsAt) return this.#before[place];
    const after = this.#after[place];
    if (after && at >= (this.#endsAt[place] as number)) return after;
    const rest = this.#rests[place]?.find(({ from, to }) => from <= at && at < to);
    return rest?.cell ?? this.#book.stateOf(this.#entries[place] as CellEntry, at);
  }

  #catchUp(): void {
    const { entries, isAfresh } = this.#book.takeChanges();
    if (isAfresh) {
      [this.#entries, this.#present, this.#beginsAt, this.#before] = [[], [], [], []];
      [this.#endsAt, this.#after, this.#rests] = [[], [], []];
    }
    if (isAfresh || entries.length > 0) this.#last = undefined;
    for (const entry of entries) this.#record(entry);
  }

  #record(entry: CellEntry): void {
    const { place, marks } = entry;
    const endsAt = marks.at(-1)?.seq ?? NEVER;
    const present = this.#book.stateOf(entry, undefined) as Cell;
    const after = hasEnded(present) ? this.#endedAt(entry, endsAt) : undefined;
    this.#entries[place] = entry;
    this.#present[place] = present;
    this.#beginsAt[place] = marks[0]?.seq ?? NEVER;
    this.#before[place] = this.#book.stateOf(entry, 0);
    this.#endsAt[place] = endsAt;
    this.#after[place] = after;
    this.#rests[place] = after && marks.length <= MOST_MARKS_FOR_RESTS ? this.#restsOf(entry) : undefined;
  }

  #restsOf(entry: CellEntry): Rest[] | undefined {
    let rests: Rest[] | undefined;
    entry.marks.forEach((next, index, marks) => {
      const mark = index > 0 ? marks[index - 1] : undefined;
      const cell = mark && !isOpening(mark) && isOpening(next) && this.#endedAt(entry, mark.seq);
      if (cell) rests = [...(rests ?? []), { from: mark.seq, to: next.seq, cell }];
    });
    return rests;
  }

  /** Only an ended cell stays as it is until its next mark: a gap puts any other in doubt. */
  #endedAt(entry: CellEntry, seq: number): Cell | undefined {
    const cell = seq === NEVER ? undefined : this.#book.stateOf(entry, seq);
    return cell && hasEnded(cell) ? cell : undefined;
  }
}
