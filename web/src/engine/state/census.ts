import { type Cell, hasEnded } from '../../cellos/cell.ts';
import { isOpening } from '../../cellos/run.ts';
import type { CellBook, CellEntry } from './cell-book.ts';
import { CellCounts } from './cell-counts.ts';

/** A cell between two of its runs, from one `seq` to just before another. */
interface Rest {
  from: number;
  to: number;
  cell: Cell;
  earlier: Rest | undefined;
}

export interface Roll {
  /** In the order in which the console first met them. */
  all: readonly Cell[];
  /** Those with a cause of failure. */
  troubled: readonly Cell[];
}

interface Moment {
  at: number | undefined;
  roll: Roll;
  counts?: CellCounts;
}

// Few cells can have more marks than this, so folding those at each jump is quick enough.
const MOST_MARKS_FOR_RESTS = 32;
// For a cell with no marks, or no end. A real `seq` begins at 1, and Infinity would make a column of floats.
const NEVER = 0;

/**
 * Every cell of one moment. At any moment nearly all cells are yet to begin or at rest. Those states
 * are kept in columns, so that a new event visits only its own cell, and a jump in time only those
 * that were running. Visiting is what costs: each cell is a trip to main memory.
 */
export class Census {
  readonly #book: CellBook;
  #entries: CellEntry[] = [];
  #present: Cell[] = [];
  #beginsAt: number[] = [];
  #before: (Cell | undefined)[] = [];
  #endsAt: number[] = [];
  #after: (Cell | undefined)[] = [];
  #rests: (Rest | undefined)[] = [];
  /** Whether the cell has a cause now or at its end. */
  #hasCause: boolean[] = [];
  #counts = new CellCounts();
  #last: Moment | undefined;

  constructor(book: CellBook) {
    this.#book = book;
  }

  /** The same object until a cell changes, or another moment is asked for. */
  at(at: number | undefined): Roll {
    return this.#moment(at).roll;
  }

  countsAt(at: number | undefined): CellCounts {
    this.#catchUp();
    if (at === undefined) return this.#counts;
    const moment = this.#moment(at);
    if (!moment.counts) {
      moment.counts = new CellCounts();
      for (const cell of moment.roll.all) moment.counts.add(cell, 1);
    }
    return moment.counts;
  }

  #moment(at: number | undefined): Moment {
    this.#catchUp();
    if (!this.#last || this.#last.at !== at)
      this.#last = { at, roll: at === undefined ? this.#now() : this.#past(at) };
    return this.#last;
  }

  #now(): Roll {
    const all = this.#present.slice();
    const troubled: Cell[] = [];
    for (let place = 0; place < all.length; place++) {
      if (this.#hasCause[place] && all[place]?.cause) troubled.push(all[place] as Cell);
    }
    return { all, troubled };
  }

  #past(at: number): Roll {
    const all: Cell[] = [];
    const troubled: Cell[] = [];
    for (let place = 0; place < this.#entries.length; place++) {
      const beginsAt = this.#beginsAt[place] as number;
      const endsAt = this.#endsAt[place] as number;
      const isBefore = beginsAt === NEVER || at < beginsAt;
      const isAfter = endsAt !== NEVER && at >= endsAt;
      const cell = isBefore ? this.#before[place] : isAfter ? this.#after[place] : this.#between(place, at);
      if (cell === undefined) continue;
      all.push(cell);
      if (!isBefore && (!isAfter || this.#hasCause[place]) && cell.cause) troubled.push(cell);
    }
    return { all, troubled };
  }

  #between(place: number, at: number): Cell | undefined {
    let rest = this.#rests[place];
    while (rest && rest.from > at) rest = rest.earlier;
    return rest && at < rest.to ? rest.cell : this.#book.stateOf(this.#entries[place] as CellEntry, at);
  }

  #catchUp(): void {
    const { entries, isAfresh } = this.#book.takeChanges();
    if (isAfresh) {
      this.#counts = new CellCounts();
      [this.#entries, this.#present, this.#beginsAt, this.#before] = [[], [], [], []];
      [this.#endsAt, this.#after, this.#rests, this.#hasCause] = [[], [], [], []];
    }
    if (isAfresh || entries.length > 0) this.#last = undefined;
    for (const entry of entries) this.#record(entry);
  }

  #record(entry: CellEntry): void {
    const { place, marks } = entry;
    const endsAt = marks.at(-1)?.seq ?? NEVER;
    const present = this.#book.stateOf(entry, undefined) as Cell;
    const after = hasEnded(present) ? this.#endedAt(entry, endsAt) : undefined;
    const former = this.#present[place];
    if (former) this.#counts.add(former, -1);
    this.#counts.add(present, 1);
    this.#entries[place] = entry;
    this.#present[place] = present;
    this.#beginsAt[place] = marks[0]?.seq ?? NEVER;
    this.#before[place] = this.#book.stateOf(entry, 0);
    this.#endsAt[place] = after ? endsAt : NEVER;
    this.#hasCause[place] = (present.cause ?? after?.cause) !== undefined;
    this.#after[place] = after;
    this.#rests[place] = after && marks.length <= MOST_MARKS_FOR_RESTS ? this.#restsOf(entry) : undefined;
  }

  #restsOf(entry: CellEntry): Rest | undefined {
    let latest: Rest | undefined;
    entry.marks.forEach((next, index, marks) => {
      const mark = index > 0 ? marks[index - 1] : undefined;
      const cell = mark && !isOpening(mark) && isOpening(next) && this.#endedAt(entry, mark.seq);
      if (cell) latest = { from: mark.seq, to: next.seq, cell, earlier: latest };
    });
    return latest;
  }

  /** Only an ended cell stays as it is until its next mark: a gap puts any other in doubt. */
  #endedAt(entry: CellEntry, seq: number): Cell | undefined {
    const cell = seq === NEVER ? undefined : this.#book.stateOf(entry, seq);
    return cell && hasEnded(cell) ? cell : undefined;
  }
}
