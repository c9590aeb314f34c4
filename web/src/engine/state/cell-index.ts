import { type Cell, cellOf, hasLapsed, isOpen, type ListedCell, lapsed } from '../../cellos/cell.ts';
import type { RunMark } from '../../cellos/runs/mark.ts';
import type { RunRecord } from '../../cellos/runs/record.ts';
import { isListedAs, type Run } from '../../cellos/runs/run.ts';
import { Step } from '../../cellos/runs/steps.ts';
import type { Ranges } from '../log/ranges.ts';
import { CellEntry, type RunListener } from './cell-entry.ts';
import { JobIndex } from './job-index.ts';
import { type LoadedRun, type Moment, type RunChunk, RunIndex } from './run-index.ts';

/** Every cell and its runs, now and at any earlier `seq`. Marks may come in any order. */
export class CellIndex {
  /** How many cells were evicted to keep within the limit. */
  dropped = 0;
  readonly #jobs = new JobIndex();
  readonly #entries = new Map<string, CellEntry>();
  readonly #gaps: Ranges;
  readonly #runs: RunIndex;
  readonly #listener: RunListener;
  readonly #unsettled = new Set<CellEntry>();
  #gapsVersion = 0;
  #revision = 0;
  #changed = new Set<CellEntry>();
  #isAfresh = false;
  /** How many of the evicted cells the server does not list, because they are signed. */
  #droppedUnlisted = 0;

  constructor(gaps: Ranges, listener: RunListener, seqsPerChunk: number) {
    this.#gaps = gaps;
    this.#runs = new RunIndex(gaps, seqsPerChunk);
    this.#listener = {
      changed: (entry, run) => {
        this.#runs.touch(entry, run);
        this.#jobs.changed(entry, run);
        listener.changed(entry, run);
      },
      removed: (run) => {
        this.#runs.remove(run);
        this.#jobs.removed(run);
        listener.removed(run);
      },
    };
  }

  get entries(): ReadonlyMap<string, CellEntry> {
    this.settle();
    return this.#entries;
  }

  get jobs(): JobIndex {
    this.settle();
    return this.#jobs;
  }

  all(): Iterable<CellEntry> {
    return this.entries.values();
  }

  /** A counter that rises when a late or removed mark makes a cell's marks be sorted into runs again. */
  revision(): number {
    this.settle();
    return this.#revision;
  }

  add(id: string, mark: RunMark): void {
    const entry = this.#touch(id);
    const [only] = entry.runs;
    entry.add(mark);
    if (!entry.isSettled) this.#unsettled.add(entry);
    // The server's list fills in a run only if it is the cell's only one. So recompute the first when a second begins.
    if (only && entry.listed && entry.runs[1]?.first === mark) this.#runs.touch(entry, only);
  }

  remove(id: string, mark: RunMark): void {
    const entry = this.#touch(id);
    entry.remove(mark);
    this.#unsettled.add(entry);
  }

  /** Updates runs after their marks' signatures were checked. */
  rejudge(records: Iterable<RunRecord>): void {
    for (const record of records) {
      record.recountVerdicts();
      const loaded = this.#runs.beginningAt(record.first.seq);
      if (loaded?.record === record) this.#listener.changed(this.#change(loaded.entry), record);
    }
  }

  isListed(id: string): boolean {
    return this.#entries.get(id)?.listed !== undefined;
  }

  list(cells: readonly ListedCell[], asOf: number): void {
    // The server lists every unsigned cell, so this restores those that were evicted.
    if (cells.length > 0) this.dropped = this.#droppedUnlisted;
    for (const listed of cells) {
      const entry = this.#touch(listed.id);
      entry.listed = listed;
      entry.listedAt = asOf;
      if (entry.runs.length === 1) this.#runs.touch(entry, entry.runs[0] as RunRecord);
    }
  }

  /** Applies late marks and new gaps. This is put off until a question is asked, as history comes in many pages. */
  settle(): void {
    if (this.#unsettled.size === 0 && this.#jobs.isSettled && this.#gapsVersion === this.#gaps.version)
      return;
    if (this.#unsettled.size > 0) this.#revision++;
    for (const entry of this.#unsettled) {
      const [first] = entry.runs;
      entry.settle();
      if (first && entry.listed && first.first.run === first) this.#runs.touch(entry, first);
    }
    this.#unsettled.clear();
    for (const record of this.#jobs.settle(() => this.#entries.values())) {
      const loaded = this.#runs.beginningAt(record.first.seq);
      if (loaded) this.#runs.touch(this.#change(loaded.entry), record);
    }
    if (this.#gapsVersion === this.#gaps.version) return;
    this.#gapsVersion = this.#gaps.version;
    for (const entry of this.#entries.values()) {
      this.#change(entry);
      for (const run of entry.runs) this.#listener.changed(entry, run);
    }
  }

  /** The entries that changed since the last call. After an eviction, returns every remaining entry, reindexed. */
  takeChanges(): { entries: Iterable<CellEntry>; isAfresh: boolean } {
    this.settle();
    const changes = { entries: this.#changed, isAfresh: this.#isAfresh };
    this.#changed = new Set();
    this.#isAfresh = false;
    return changes;
  }

  runChunks(moment: Moment, firstLoaded: number): RunChunk[] {
    this.settle();
    return this.#runs.chunks(moment, firstLoaded);
  }

  runBeginningAt(seq: number): LoadedRun | undefined {
    this.settle();
    return this.#runs.beginningAt(seq);
  }

  runOf(entry: CellEntry, record: RunRecord, moment: Moment): Run {
    return this.#runs.runOf(entry, record, moment);
  }

  byId(id: string, moment: Moment): Cell | undefined {
    const entry = this.entries.get(id);
    return entry && this.stateOf(entry, moment);
  }

  /** The cell at that moment, from its latest run or the server's list. Undefined if nothing shows that it existed. */
  stateOf(entry: CellEntry, moment: Moment): Cell | undefined {
    const latest = entry.runs[entry.runsUpTo(moment.at) - 1];
    if (moment.at === undefined && entry.listed && (!latest || this.#ranAgainUnseen(entry, latest))) {
      const cell = cellOf(entry.listed);
      if (hasLapsed(cell, moment.now)) return lapsed(cell);
      const isInDoubt = isOpen(cell) && this.#gaps.hasBetween(entry.listedAt, Infinity);
      return isInDoubt ? { ...cell, state: 'unknown', doubt: 'gap', lapsesAt: undefined } : cell;
    }
    return latest ? this.runOf(entry, latest, moment) : this.#beforeItsRuns(entry);
  }

  /** Forgets old runs. Past `limit`, it evicts cells with no loaded event: finished ones first, oldest first. */
  trim(firstLoaded: number, limit: number, now: number | undefined): void {
    const leaving: { entry: CellEntry; rank: number; time: number }[] = [];
    const excess = this.entries.size - limit;
    for (const entry of this.#entries.values()) {
      const [first] = entry.runs;
      entry.trim(firstLoaded);
      if (entry.runs[0] !== first) this.#change(entry);
      if (excess <= 0 || entry.lastSeq >= firstLoaded) continue;
      const cell = this.stateOf(entry, { at: undefined, now });
      const rank = entry.lastSeq + (cell && isOpen(cell) ? firstLoaded : 0);
      leaving.push({ entry, rank, time: cell?.endedAt ?? cell?.startedAt ?? 0 });
    }
    this.jobs.forgetBefore(firstLoaded);
    if (leaving.length === 0) return;
    for (const { entry } of leaving.sort((a, b) => a.rank - b.rank || a.time - b.time).slice(0, excess)) {
      const [run] = entry.runs;
      this.#entries.delete(entry.id);
      if (run || entry.listed) this.dropped++;
      if (run?.first.origin.signer !== undefined && !entry.listed) this.#droppedUnlisted++;
    }
    this.#isAfresh = true;
    this.#changed = new Set(this.#entries.values());
    for (const [index, entry] of [...this.#changed].entries()) entry.index = index;
  }

  #ranAgainUnseen({ listed, listedAt, lastSeq }: CellEntry, latest: RunRecord): boolean {
    if (!listed || !this.#gaps.hasBetween(lastSeq, listedAt) || isListedAs(latest, listed)) return false;
    return (listed.startedAt ?? 0) > (latest.last.time ?? Number.NaN);
  }

  /** A cell before its first loaded run: `unknown` if it may have existed by then, and otherwise undefined. */
  #beforeItsRuns({ id, runs: [run], listed }: CellEntry): Cell | undefined {
    const ranEarlier = (listed?.startedAt ?? listed?.endedAt ?? Number.NaN) < (run?.first.time ?? Number.NaN);
    const isKnown = run ? run.first.step > Step.started || ranEarlier : listed !== undefined;
    return isKnown ? { id, state: 'unknown' } : undefined;
  }

  #touch(id: string): CellEntry {
    let entry = this.#entries.get(id);
    if (!entry) {
      entry = new CellEntry(id, this.#entries.size, this.#listener);
      this.#entries.set(id, entry);
    }
    return this.#change(entry);
  }

  #change(entry: CellEntry): CellEntry {
    this.#changed.add(entry);
    return entry;
  }
}
