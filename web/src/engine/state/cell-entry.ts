import type { ListedCell } from '../../cellos/cell.ts';
import { RunFinder } from '../../cellos/runs/finder.ts';
import { isSameOrigin, type RunMark } from '../../cellos/runs/mark.ts';
import type { RunRecord } from '../../cellos/runs/record.ts';
import { isSameStated } from '../../cellos/runs/stated.ts';
import { intern } from '../../lib/memo.ts';
import { countUpTo, firstIndex } from '../../lib/sorted.ts';

export interface RunListener {
  changed(entry: CellEntry, run: RunRecord): void;
  /** Called when sorting the cell's marks again has replaced the record, or when all the run's events were evicted. */
  removed(run: RunRecord): void;
}

const bySeq = (a: RunMark, b: RunMark): number => a.seq - b.seq;

/** One cell: its marks, the runs that they make, and what the server's list says of it. */
export class CellEntry {
  readonly id: string;
  /** In the order of their first events. */
  runs: RunRecord[] = [];
  listed: ListedCell | undefined;
  /** `listed` reflects at least the events up to this `seq`. */
  listedAt = 0;
  /** The cell's position in the columns of `CellStates`. */
  index: number;
  readonly #listener: RunListener;
  #marks: RunMark[] = [];
  #finder = new RunFinder();
  /** Marks that came out of order and wait for `settle`, and the highest `seq` that was added or removed. */
  #late: { marks: RunMark[]; upTo: number } | undefined;

  constructor(id: string, index: number, listener: RunListener) {
    this.id = id;
    this.index = index;
    this.#listener = listener;
  }

  get isSettled(): boolean {
    return this.#late === undefined;
  }

  get lastSeq(): number {
    return this.#marks.at(-1)?.seq ?? 0;
  }

  add(mark: RunMark): void {
    this.#shareOrigin(mark);
    if (mark.seq < this.lastSeq) {
      this.#unsettleAt(mark.seq).push(mark);
      return;
    }
    this.#marks.push(mark);
    const run = this.#finder.take(mark, (other) => this.#changed(other));
    mark.run = run;
    if (!run) return;
    if (run.adopted) run.adopted.mark.run = run;
    if (run.first === mark) {
      run.finderHash = this.#finder.hash();
      // V8 allocates 17 slots on the first push, and most cells of a CI fleet have one run.
      if (this.runs.length === 0) this.runs = [run];
      else this.runs.push(run);
    }
    this.#changed(run);
  }

  remove(mark: RunMark): void {
    const late = this.#unsettleAt(mark.seq);
    const index = countUpTo(this.#marks, mark.seq) - 1;
    if (this.#marks[index] === mark) this.#marks.splice(index, 1);
    else if (late.includes(mark)) late.splice(late.indexOf(mark), 1);
  }

  /** Merges the marks that came out of order, and sorts the marks into runs again. */
  settle(): void {
    if (!this.#late) return;
    const { marks: late, upTo } = this.#late;
    const isAllOlder = upTo < (this.#marks[0]?.seq ?? 0);
    this.#marks = late.sort(bySeq).concat(this.#marks);
    if (!isAllOlder) this.#marks.sort(bySeq);
    this.#late = undefined;
    this.#findAgain(upTo);
  }

  /** How many of its runs had begun by `at`. */
  runsUpTo(at: number | undefined): number {
    const { runs } = this;
    return at === undefined
      ? runs.length
      : firstIndex(runs.length, (index) => (runs[index]?.first.seq ?? 0) > at);
  }

  /** The last `most` of the runs that had begun by `at` and have an event from `firstLoaded` on. */
  loadedRuns(firstLoaded: number, at: number | undefined, most = Infinity): RunRecord[] {
    const end = this.runsUpTo(at);
    const start = Math.max(0, end - most);
    const firstWhole = Math.min(end, Math.max(start, this.runsUpTo(firstLoaded - 1)));
    const partlyLoaded = this.runs.slice(start, firstWhole).filter(({ last }) => last.seq >= firstLoaded);
    return partlyLoaded.concat(this.runs.slice(firstWhole, end));
  }

  /** Forgets the runs with no event from `firstLoaded` on, except the latest and those that may still go on. */
  trim(firstLoaded: number): void {
    const older = this.runsUpTo(firstLoaded - 1);
    if ((this.#marks[0]?.seq ?? firstLoaded) >= firstLoaded) return;
    const waiting = new Set(this.#finder.candidates.filter((run) => !run.destroyed));
    const isKept = (run: RunRecord | undefined): boolean =>
      run !== undefined && (run.last.seq >= firstLoaded || run === this.runs.at(-1) || waiting.has(run));
    const olderRuns = this.runs.slice(0, older);
    for (const run of olderRuns) if (run.last.seq < firstLoaded) this.#listener.removed(run);
    const olderMarks = countUpTo(this.#marks, firstLoaded - 1);
    const kept = this.#marks.slice(0, olderMarks).filter(({ run }) => isKept(run));
    if (kept.length === olderMarks) return;
    this.#marks = kept.concat(this.#marks.slice(olderMarks));
    this.#finder.candidates = this.#finder.candidates.filter(isKept);
    this.runs = olderRuns.filter(isKept).concat(this.runs.slice(older));
  }

  #changed(run: RunRecord): void {
    this.#listener.changed(this, run);
  }

  /** Notes that the marks up to `seq` must be sorted again, and returns the list of late marks. */
  #unsettleAt(seq: number): RunMark[] {
    this.#late ??= { marks: [], upTo: 0 };
    this.#late.upTo = Math.max(this.#late.upTo, seq);
    return this.#late.marks;
  }

  /** Saves memory by reusing the previous mark's `Origin` (its ids, actor and signer) if equal, or else equal parts. */
  #shareOrigin(mark: RunMark): void {
    const { origin } = mark;
    const before = (this.#late?.marks.at(-1) ?? this.#marks.at(-1))?.origin;
    if (before && isSameOrigin(before, origin)) {
      mark.origin = before;
      return;
    }
    origin.specId = origin.specId === this.id ? this.id : intern(origin.specId);
    origin.runId = origin.runId === before?.runId ? before?.runId : origin.runId;
    if (before && isSameStated(before.stated, origin.stated)) origin.stated = before.stated;
  }

  /** Sorts the marks into runs again. Past `upTo`, it stops once the finder's state is as in the previous pass. */
  #findAgain(upTo: number): void {
    const finder = new RunFinder();
    const owners: (RunRecord | undefined)[] = [];
    let found: RunRecord[] = [];
    let joinsAt = Number.POSITIVE_INFINITY;
    for (const mark of this.#marks) {
      const run = finder.take(mark, () => {});
      owners.push(run);
      if (run?.first !== mark) continue;
      found.push(run);
      run.finderHash = finder.hash();
      const isAsLastTime = mark.run?.first === mark && mark.run.finderHash === run.finderHash;
      if (mark.seq > upTo && isAsLastTime && !finder.hasWaiting) {
        joinsAt = mark.seq;
        break;
      }
    }
    // From `joinsAt` on, this pass would repeat the previous one. So a run that is still open there keeps
    // its old record, which already has its later events.
    const goingOn = new Map(joinsAt === Infinity ? [] : finder.candidates.map((run) => [run, run.first.run]));
    for (const [run, former] of goingOn) if (former) former.finderHash = run.finderHash;
    const kept = new Set(goingOn.values());
    const replaced = this.runsUpTo(joinsAt);
    for (const run of this.runs.slice(0, replaced)) if (!kept.has(run)) this.#listener.removed(run);
    for (const [index, run] of owners.entries()) {
      (this.#marks[index] as RunMark).run = run && (goingOn.get(run) ?? run);
    }
    for (const run of found) if (run.adopted) run.adopted.mark.run = goingOn.get(run) ?? run;
    found = found.map((run) => goingOn.get(run) ?? run);
    this.runs = found.concat(this.runs.slice(replaced));
    if (joinsAt === Infinity) this.#finder = finder;
    for (const run of found) if (!kept.has(run)) this.#changed(run);
  }
}
