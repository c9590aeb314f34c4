import { allowedMsAt, EARLIER_RUNS, jobOf, mayBeFresh, outrunAt } from '../../cellos/runs/job.ts';
import { pipelineKeyOf, projectOf } from '../../cellos/runs/project.ts';
import type { RunRecord } from '../../cellos/runs/record.ts';
import { loweredLabelsOf, type Stated } from '../../cellos/runs/stated.ts';
import { firstIndex } from '../../lib/sorted.ts';
import type { CellEntry, RunListener } from './cell-entry.ts';
import { PipelineIndex } from './pipeline-index.ts';

/** How many of a job's later runs are examined to decide whether a run's exit event was lost. */
const EXAMINED_RUNS = 50;

/** One job of one project. */
interface Job {
  name: string;
  /** In the order of their first events, unless `isUntidy`. */
  runs: RunRecord[];
  isUntidy: boolean;
  /**
   * Started runs whose exit event is missing or came late, so that the job's later runs may show it to be lost.
   * Each maps to the last `seq` that its `outrunAt` depends on, or to Infinity while any new run may matter. A change
   * to a run that began after that `seq` does not make `#judge` look at the silent run again.
   */
  silent: Map<RunRecord, number>;
  changedFrom: number;
}

/** The first use of an `externalJobId`. At `seq` `recursAt` a second pipeline or cell used it, making it a job name. */
interface Sighting {
  seq: number;
  occasion: string;
  recursAt: number;
}

/** Assigns runs to jobs, and judges from a job's other runs when a silent run has lost its end. */
export class JobIndex implements RunListener {
  readonly pipelines = new PipelineIndex();
  /** Each label's name in lower case, with the `seq` of the first run that had it. */
  readonly labels = new Map<string, number>();
  readonly #jobs = new Map<string, Job>();
  readonly #sightings = new Map<string, Sighting>();
  readonly #recurring = new Set<Sighting>();
  /** Each changed run, with its cell's id. */
  readonly #changedRuns = new Map<RunRecord, string>();
  readonly #changedJobs = new Set<Job>();

  get isSettled(): boolean {
    return this.#changedRuns.size + this.#changedJobs.size === 0;
  }

  /** Every job's name, once for each of its projects. */
  names(): string[] {
    return Array.from(this.#jobs.keys(), (key) => key.slice(key.lastIndexOf('\0') + 1));
  }

  changed({ id }: CellEntry, run: RunRecord): void {
    this.#changedRuns.set(run, id);
  }

  removed(run: RunRecord): void {
    this.#changedRuns.delete(run);
    this.#move(run, undefined);
  }

  jobOf(cellId: string, stated: Stated, at = Number.MAX_SAFE_INTEGER): string {
    return jobOf(cellId, stated, (id) => (this.#sightings.get(id)?.recursAt ?? Infinity) <= at);
  }

  /** Changes whenever `jobOf` may give another name at that moment. */
  versionAt(at: number | undefined): number | string {
    if (at === undefined) return this.#recurring.size;
    let [count, sum] = [0, 0];
    for (const { recursAt } of this.#recurring)
      if (recursAt <= at) [count, sum] = [count + 1, sum + recursAt];
    return count === this.#recurring.size ? count : `${count} ${sum}`;
  }

  /** Applies the pending changes. Returns the runs whose `RunRecord.outrunAt` or `RunRecord.allowedMs` changed. */
  settle(cells: () => Iterable<CellEntry>): RunRecord[] {
    const recurring = this.#recurring.size;
    for (const [run, cellId] of this.#changedRuns) this.#sight(run, cellId);
    if (this.#recurring.size > recurring) {
      for (const entry of cells())
        for (const run of entry.runs) if (run.job !== undefined) this.changed(entry, run);
    }
    for (const [run, cellId] of this.#changedRuns) {
      this.pipelines.add(run);
      for (const name of loweredLabelsOf(run.stated).keys())
        this.labels.set(name, Math.min(run.first.seq, this.labels.get(name) ?? Infinity));
      this.#move(run, `${projectOf(run.stated).key}\0${this.jobOf(cellId, run.stated)}`);
    }
    const judged = [...this.#changedJobs].flatMap((job) => this.#judge(job));
    this.#changedRuns.clear();
    this.#changedJobs.clear();
    return judged;
  }

  forgetBefore(seq: number): void {
    this.pipelines.forgetBefore(seq);
    for (const [id, sighting] of this.#sightings)
      if (sighting.seq < seq && !this.#recurring.has(sighting)) this.#sightings.delete(id);
    for (const [name, { runs }] of this.#jobs) if (runs.length === 0) this.#jobs.delete(name);
  }

  #sight({ stated, first: { seq } }: RunRecord, cellId: string): void {
    if (stated.job === undefined || !mayBeFresh(stated.job)) return;
    const occasion = pipelineKeyOf(stated) ?? cellId;
    const first = this.#sightings.get(stated.job) ?? { seq, occasion, recursAt: Infinity };
    this.#sightings.set(stated.job, first);
    if (occasion !== first.occasion) {
      first.recursAt = Math.min(first.recursAt, Math.max(seq, first.seq));
      this.#recurring.add(first);
    }
    if (seq < first.seq) Object.assign(first, { seq, occasion });
  }

  #move(run: RunRecord, name: string | undefined): void {
    const isNew = run.job !== name;
    if (isNew && run.job !== undefined) {
      const former = this.#touch(run.job, run);
      former.isUntidy = true;
      former.silent.delete(run);
    }
    run.job = name;
    if (name === undefined) return;
    const job = this.#touch(name, run);
    job.isUntidy ||= isNew && run.first.seq <= (job.runs.at(-1)?.first.seq ?? 0);
    if (isNew) job.runs.push(run);
    if (run.started) job.silent.set(run, Infinity);
  }

  #touch(name: string, { first }: RunRecord): Job {
    const job = this.#jobs.get(name) ?? {
      name,
      runs: [],
      isUntidy: false,
      silent: new Map(),
      changedFrom: Infinity,
    };
    job.changedFrom = Math.min(job.changedFrom, first.seq);
    this.#jobs.set(name, job);
    this.#changedJobs.add(job);
    return job;
  }

  #judge(job: Job): RunRecord[] {
    if (job.isUntidy)
      job.runs = [...new Set(job.runs)]
        .filter((run) => run.job === job.name)
        .sort((a, b) => a.first.seq - b.first.seq);
    const { runs, silent, changedFrom } = job;
    const judged: RunRecord[] = [];
    const firstChanged = firstIndex(runs.length, (index) => (runs[index]?.first.seq ?? 0) >= changedFrom);
    for (let index = firstChanged; index < runs.length; index++) {
      const [run, allowedMs] = [runs[index] as RunRecord, allowedMsAt(runs, index)];
      if (allowedMs !== run.allowedMs) judged.push(run);
      run.allowedMs = allowedMs;
    }
    for (const [run, dependsUpTo] of silent) {
      if (dependsUpTo < changedFrom) continue;
      const next = firstIndex(runs.length, (index) => (runs[index]?.first.seq ?? 0) > run.first.seq);
      // A shortcut for most runs: one that exited before the job's next run began cannot have lost its end.
      const isInTime = (runs[next]?.first.seq ?? Infinity) > (run.exit?.seq ?? Infinity);
      const earlier = Math.max(0, next - 1 - EARLIER_RUNS);
      const seq = isInTime
        ? 0
        : outrunAt(run, runs.slice(earlier, next - 1), runs.slice(next, next + EXAMINED_RUNS));
      if (run.exit && seq === 0) silent.delete(run);
      else silent.set(run, seq || (runs[next + EXAMINED_RUNS]?.first.seq ?? Infinity));
      if (seq !== run.outrunAt) judged.push(run);
      run.outrunAt = seq;
    }
    Object.assign(job, { isUntidy: false, changedFrom: Infinity });
    return judged;
  }
}
