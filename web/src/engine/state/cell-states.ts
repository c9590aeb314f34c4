import type { Cell } from '../../cellos/cell.ts';
import { weakMemo } from '../../lib/memo.ts';
import { CellCounts } from './cell-counts.ts';
import type { CellEntry } from './cell-entry.ts';
import type { CellIndex } from './cell-index.ts';
import type { Moment } from './run-index.ts';

// For a cell with no run, or no end. A real `seq` begins at 1, and Infinity would make a column of floats.
const NEVER = 0;

const countsOf = weakMemo((all: readonly Cell[]) => {
  const counts = new CellCounts();
  for (const cell of all) counts.add(cell, 1);
  return counts;
});

/**
 * The state of every cell at one moment. At any moment most cells have finished or have yet to begin, and those two
 * states are kept in arrays. So a new event recomputes only its own cell, and a jump in time only the cells
 * that were running then. With 87,000 cells, that jump takes 17 ms instead of 105.
 */
export class CellStates {
  /** The cells that have run more than once, as of the last question. */
  readonly rerun = new Set<CellEntry>();
  readonly #cells: CellIndex;
  #entries: CellEntry[] = [];
  #present: (Cell | undefined)[] = [];
  #beginsAt: number[] = [];
  #before: (Cell | undefined)[] = [];
  #endsAt: number[] = [];
  #after: (Cell | undefined)[] = [];
  #counts = new CellCounts();
  /** The cells with no end, each with the time after which it is overdue. */
  readonly #lapses = new Map<CellEntry, number>();
  /** The time of the present, when it was last asked about. */
  #presentTime: number | undefined;
  #last: (Moment & { cells: readonly Cell[] }) | undefined;

  constructor(cells: CellIndex) {
    this.#cells = cells;
  }

  /** Every cell at that moment, in the order first seen. It is the same array until a cell or the moment changes. */
  at(moment: Moment): readonly Cell[] {
    this.#catchUp(moment);
    const { at, now } = moment;
    // The same past `seq` can be shown with different times, and a cell may become overdue between them.
    if (!this.#last || this.#last.at !== at || (at !== undefined && this.#last.now !== now)) {
      const cells =
        at === undefined ? this.#present : this.#entries.map((_, index) => this.#past(index, at, moment));

      // Each live event needs a new array. With 87,000 cells, `slice` takes a third as long as `filter`.
      const isWhole = at === undefined && this.#counts.total === cells.length;
      this.#last = { at, now, cells: (isWhole ? cells.slice() : cells.filter(Boolean)) as Cell[] };
    }
    return this.#last.cells;
  }

  countsAt(moment: Moment): CellCounts {
    this.#catchUp(moment);
    return moment.at === undefined ? this.#counts : countsOf(this.at(moment));
  }

  #past(index: number, at: number, moment: Moment): Cell | undefined {
    const [beginsAt, endsAt] = [this.#beginsAt[index] as number, this.#endsAt[index] as number];
    if (beginsAt === NEVER || at < beginsAt) return this.#before[index];
    if (endsAt !== NEVER && at >= endsAt) return this.#after[index];
    return this.#cells.stateOf(this.#entries[index] as CellEntry, moment);
  }

  #catchUp({ at, now = -Infinity }: Moment): void {
    const { entries, isAfresh } = this.#cells.takeChanges();
    if (isAfresh) {
      this.#counts = new CellCounts();
      this.#lapses.clear();
      this.rerun.clear();
      [this.#entries, this.#present, this.#beginsAt, this.#before] = [[], [], [], []];
      [this.#endsAt, this.#after] = [[], []];
      this.#last = undefined;
    }
    const hasTimeMoved = at === undefined && now !== this.#presentTime;
    if (hasTimeMoved) this.#presentTime = now;
    for (const entry of entries) this.#record(entry);
    for (const [entry, lapsesAt] of hasTimeMoved ? this.#lapses : [])
      if ((this.#present[entry.index]?.doubt === 'overdue') !== now > lapsesAt) this.#record(entry);
  }

  #record(entry: CellEntry): void {
    const { index, runs } = entry;
    const present = this.#cells.stateOf(entry, { at: undefined, now: this.#presentTime });
    const latest = runs.at(-1);
    const endsAt = latest?.changedAt ?? NEVER;
    const after = latest && this.#cells.stateOf(entry, { at: endsAt, now: undefined });
    // A run with no end can still become `unknown`, through a gap or with time, so its state is not final.
    const isOver = after?.endedAt !== undefined || latest?.destroyed !== undefined;
    const former = this.#present[index];
    if (former) this.#counts.add(former, -1);
    if (present) this.#counts.add(present, 1);
    if (present?.lapsesAt === undefined || present.doubt === 'overtaken') this.#lapses.delete(entry);
    else this.#lapses.set(entry, present.lapsesAt);
    if (runs.length > 1) this.rerun.add(entry);
    else this.rerun.delete(entry);
    this.#last = undefined;
    this.#entries[index] = entry;
    this.#present[index] = present;
    this.#beginsAt[index] = runs[0]?.first.seq ?? NEVER;
    this.#before[index] = this.#cells.stateOf(entry, { at: 0, now: undefined });
    this.#endsAt[index] = isOver ? endsAt : NEVER;
    this.#after[index] = isOver ? after : undefined;
  }
}
