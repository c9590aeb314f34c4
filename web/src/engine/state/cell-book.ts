import { type Cell, cellOf, hasEnded, isSameRun, type ListedCell } from '../../cellos/cell.ts';
import { endOf, foldRuns, isOpening, type Run, type RunMark } from '../../cellos/run.ts';
import { countUpTo, insertBySeq } from '../sorted.ts';
import type { Ranges } from './ranges.ts';

export interface CellEntry {
  readonly id: string;
  /** In `seq` order, whatever order they came in. */
  marks: RunMark[];
  listed: ListedCell | undefined;
  /** The `seq` that `listed` is known to include. */
  listedAt: number;
  /** The present state, until something changes it. */
  present: Cell | undefined;
  /** Its index among the entries. */
  place: number;
  /** It is among the changes that have yet to be taken. */
  isChanged: boolean;
}

const NO_MARKS: RunMark[] = [];
// Enough for the latest run, even among a dozen at once, without refolding a cell that ran all year.
const RECENT_MARKS = 96;

function latestRun(marks: readonly RunMark[], count: number): Run | undefined {
  const isWhole = count === marks.length && count <= RECENT_MARKS;
  return foldRuns(isWhole ? marks : marks.slice(Math.max(0, count - RECENT_MARKS), count)).at(-1);
}

/** A gap after this may hide a step: the start, for a run that has none, or else the end. */
const knownAt = ({ started, first, last }: Run): number => (started ? last : first).seq;

/** Every cell, now and at any earlier `seq`. */
export class CellBook {
  readonly entries = new Map<string, CellEntry>();
  /** Changes whenever a cell may have. */
  version = 0;
  /** How many ended cells have left to keep within the limit. */
  dropped = 0;
  readonly #gaps: Ranges;
  #changed: CellEntry[] = [];
  #isAfresh = false;

  constructor(gaps: Ranges) {
    this.#gaps = gaps;
  }

  add(id: string, mark: RunMark): CellEntry {
    const entry = this.#touch(id);
    // Equal strings from different events would each take memory.
    const known = entry.marks.at(-1) ?? entry.listed;
    if (mark.specId === id) mark.specId = entry.id;
    else if (mark.specId === known?.specId) mark.specId = known?.specId;
    if (mark.runId === known?.runId) mark.runId = known?.runId;
    if (entry.marks === NO_MARKS) entry.marks = [mark];
    else insertBySeq(entry.marks, mark);
    return entry;
  }

  list(cells: readonly ListedCell[], asOf: number): void {
    for (const listed of cells) {
      const entry = this.#touch(listed.id);
      entry.listed = listed;
      entry.listedAt = asOf;
    }
  }

  /** A gap changes what can be said of any cell. */
  reconsider(): void {
    for (const entry of this.entries.values()) this.#change(entry);
  }

  /** The entries that changed since the last call. After some have left, all the others, in new places. */
  takeChanges(): { entries: CellEntry[]; isAfresh: boolean } {
    const isAfresh = this.#isAfresh;
    const entries = this.#changed;
    for (const entry of entries) entry.isChanged = false;
    this.#changed = [];
    this.#isAfresh = false;
    return { entries, isAfresh };
  }

  byId(id: string, at: number | undefined): Cell | undefined {
    const entry = this.entries.get(id);
    return entry && this.stateOf(entry, at);
  }

  /** The cell now, or just after event `at`. Undefined if it had not appeared by then. */
  stateOf(entry: CellEntry, at: number | undefined): Cell | undefined {
    if (at !== undefined) return this.#past(entry, at);
    entry.present ??= this.#present(entry);
    return entry.present;
  }

  /** What one run's own events tell, now or just after event `at`. */
  ofRun(id: string, run: Run, at: number | undefined): Cell {
    return this.#doubted(cellOf(id, run, undefined), knownAt(run), at);
  }

  #present({ id, marks, listed, listedAt }: CellEntry): Cell {
    const run = latestRun(marks, marks.length);
    const lastSeq = marks.at(-1)?.seq ?? 0;
    if (run && listed && !isSameRun(run, listed)) {
      const ranAgainUnseen =
        this.#gaps.hasBetween(lastSeq, listedAt) && (listed.startedAt ?? 0) > (run.last.time ?? Number.NaN);
      return ranAgainUnseen
        ? this.#doubted(cellOf(id, undefined, listed), listedAt)
        : this.ofRun(id, run, undefined);
    }
    return this.#doubted(cellOf(id, run, listed), Math.max(run ? knownAt(run) : 0, listedAt));
  }

  #past(entry: CellEntry, at: number): Cell | undefined {
    const { id, marks, listed } = entry;
    const first = marks[0];
    if (!first || first.seq > at) {
      // It begins later, unless the server knows of an earlier run.
      const ranEarlier = (listed?.startedAt ?? listed?.endedAt ?? Number.NaN) < (first?.time ?? Number.NaN);
      return first && isOpening(first) && !ranEarlier ? undefined : { id, state: 'unknown' };
    }
    const last = marks[marks.length - 1] ?? first;
    // Most cells have one whole run behind them, and are as they are now.
    const isOver = last.seq <= at && last.step === 'destroyed' && isOpening(first);
    if (isOver && !this.#gaps.hasBetween(first.seq, Infinity)) return this.stateOf(entry, undefined);
    const count = countUpTo(marks, at);
    const run = latestRun(marks, count);
    if (!run || (!endOf(run) && !run.started && !isOpening(run.first))) return { id, state: 'unknown' };
    return this.ofRun(id, run, at);
  }

  /** A cell that had not ended before a gap may have ended in it. */
  #doubted(cell: Cell, known: number, at = Number.POSITIVE_INFINITY): Cell {
    return !hasEnded(cell) && this.#gaps.hasBetween(known, at) ? { ...cell, state: 'unknown' } : cell;
  }

  /** Forgets runs that ended before `firstHeld`, but never a cell's latest, and bounds the ended cells. */
  trim(firstHeld: number, limit: number): void {
    const leaving: Cell[] = [];
    let ended = 0;
    for (const entry of this.entries.values()) {
      const { marks } = entry;
      if (marks.length > 8 && (marks[0]?.seq ?? 0) < firstHeld) {
        const runs = foldRuns(marks);
        const kept = runs.find((run) => run.last.seq >= firstHeld) ?? runs.at(-1);
        const forgotten = countUpTo(marks, (kept?.first.seq ?? 0) - 1);
        if (forgotten > 0) this.#change(entry).marks = marks.slice(forgotten);
      }
      const cell = this.stateOf(entry, undefined);
      if (!cell || !hasEnded(cell)) continue;
      ended++;
      if ((marks.at(-1)?.seq ?? 0) < firstHeld) leaving.push(cell);
    }
    if (ended <= limit || leaving.length === 0) return;
    leaving.sort((a, b) => (a.seq ?? 0) - (b.seq ?? 0) || (a.endedAt ?? 0) - (b.endedAt ?? 0));
    for (const { id } of leaving.slice(0, ended - limit)) {
      this.entries.delete(id);
      this.dropped++;
    }
    this.version++;
    this.#isAfresh = true;
    this.#changed = [...this.entries.values()];
    this.#changed.forEach((entry, place) => {
      entry.place = place;
      entry.isChanged = true;
    });
  }

  #touch(id: string): CellEntry {
    let entry = this.entries.get(id);
    if (!entry) {
      const place = this.entries.size;
      entry = {
        id,
        marks: NO_MARKS,
        listed: undefined,
        listedAt: 0,
        present: undefined,
        place,
        isChanged: false,
      };
      this.entries.set(id, entry);
    }
    return this.#change(entry);
  }

  #change(entry: CellEntry): CellEntry {
    if (!entry.isChanged) this.#changed.push(entry);
    entry.isChanged = true;
    entry.present = undefined;
    this.version++;
    return entry;
  }
}
