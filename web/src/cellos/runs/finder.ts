import { mix, shortHash } from '../../lib/hash.ts';
import { CERTAIN, couldHaveEnded, IMPOSSIBLE, misfitOf } from './fit.ts';
import { commandMsOf, LATER_RUNS, TIMES_THE_USUAL } from './job.ts';
import type { RunMark } from './mark.ts';
import { RunRecord } from './record.ts';
import { EXPORT_STEPS, hasStep, Step, stepsOf } from './steps.ts';

const MINUTE = 60_000;
/** How many runs of one cell may still take events. Past this, the runs that were silent longest are dropped. */
const MOST_CANDIDATES = 1024;
/** A mark is ambiguous between two runs if its misfits differ by under `CLOSE_CALL + min(misfits, WIDEST_DOUBT)`. */
const CLOSE_CALL = 2;
const WIDEST_DOUBT = 10;
/** To save time, a search that has a misfit below this may skip runs that were silent for over `FAR_BACK_MS`. */
const GOOD_FIT = 4;
const FAR_BACK_MS = 500;

/** How long a `network_enforcement` mark waits for `command.v1.completed`, which is sent straight after it. */
const LONGEST_WAIT_FOR_END_MS = 500;
const MOST_WAITING = 64;
const NONE_WAITING: readonly RunMark[] = [];

/** Steps that begin no run of their own while the cell has candidates, since they are too weak a sign of a new run. */
const ONLY_JOINING = EXPORT_STEPS | stepsOf(Step.secured, Step.enforced, Step.revoked, Step.measured);

/** For how many milliseconds a run must be silent before it may be dropped from the candidates as lapsed. */
function patienceFor({ furthest: { step }, started }: RunRecord): number {
  if (step >= Step.summary) return MINUTE / 6;
  if (step === Step.exporting) return 60 * MINUTE;
  const isInCommand = step >= Step.started && step < Step.enforced;
  return MINUTE + (isInCommand ? (started?.facts.ttlSeconds ?? Infinity) * 1000 : 0);
}

const mayShareId = (a: RunRecord, b: RunRecord): boolean =>
  a.runId === b.runId || a.runId === undefined || b.runId === undefined;

const specHashOf = ({ started }: RunRecord): string | undefined => started?.facts.specHash;

/** The run's last events give another spec digest than its first, so two runs' endings were swapped. */
const hasForeignEnding = (run: RunRecord): boolean =>
  (run.find(Step.measured)?.facts.specDigest ?? run.specDigest) !== run.specDigest;

const isShortlyBefore = (earlier: RunMark, { time = -Infinity }: RunMark): boolean =>
  time - (earlier.time ?? 0) <= LONGEST_WAIT_FOR_END_MS;

/** Sorts one cell's marks, given in `seq` order, into runs. It never takes a mark back from a run. */
export class RunFinder {
  /** The runs that may take another event, the most recently active last. */
  candidates: RunRecord[] = [];
  /** `network_enforcement` marks that fit several runs. The command's end, which follows, decides between them. */
  #waiting = NONE_WAITING;

  /**
   * Adds the mark to the run that it fits best, or begins a run with it. Returns that run, or undefined if the mark
   * must wait for the command's end or belongs to no run. `onChange` is called for each other run that changed.
   */
  take(mark: RunMark, onChange: (run: RunRecord) => void): RunRecord | undefined {
    const { candidates } = this;
    const { bestIndex, misfit, rival } = this.#bestFit(mark);
    if (this.hasWaiting) this.#waiting = this.#waiting.filter((one) => isShortlyBefore(one, mark));
    const mustWait =
      mark.step === Step.enforced &&
      misfit !== CERTAIN &&
      candidates.filter((other) => couldHaveEnded(other, mark)).length > 1;
    if (mustWait) {
      this.#waiting = [...this.#waiting.slice(1 - MOST_WAITING), mark];
      return undefined;
    }
    const run = candidates[bestIndex];
    if (!run) return this.#begin(mark);

    if (misfit !== CERTAIN) {
      const heardSince = candidates.slice(bestIndex + 1).filter((other) => mayShareId(run, other));
      for (const other of rival ? [rival, ...heardSince] : heardSince) {
        run.mingledAt ||= mark.seq;
        if (other.mingledAt === 0) onChange(other);
        other.mingledAt ||= mark.seq;
      }
    }
    const wasUnderWay = run.furthest.step < Step.command;
    if (wasUnderWay && mark.step >= Step.command && mark.step !== Step.aside) this.#giveWaiting(run, mark);
    run.add(mark);
    run.overtakes = 0;
    if (bestIndex < candidates.length - 1) candidates.push(...candidates.splice(bestIndex, 1));
    if (mark.step === Step.started) this.#learnFromEarlier(run);
    if (wasUnderWay && run.furthest.step >= Step.command) this.#overtake(run, mark, onChange);
    return run;
  }

  /** A hash of the finder's state. Two finders with the same hash sort any further marks the same way. */
  hash(): number {
    const ofWaiting = this.#waiting.reduce((hash, { seq }) => mix(hash, seq), 1);
    return shortHash(this.candidates.reduce((hash, run) => mix(hash, run.hash()), ofWaiting));
  }

  /** Some mark has no run yet, and may still be adopted by one. */
  get hasWaiting(): boolean {
    return this.#waiting.length > 0;
  }

  #giveWaiting(run: RunRecord, end: RunMark): void {
    const own = this.#waiting.find(
      (mark) =>
        mark.seq > run.last.seq && mark.facts.exitCode === end.facts.exitCode && couldHaveEnded(run, mark),
    );
    if (!own) return;
    this.#waiting = this.#waiting.filter((mark) => mark !== own);
    run.adopt(own, end.seq);
  }

  #bestFit(mark: RunMark): { bestIndex: number; misfit: number; rival: RunRecord | undefined } {
    const { candidates } = this;
    const namesItsRun =
      (mark.origin.session ?? mark.facts.startId) !== undefined && mark.step !== Step.started;
    const followsFrom = (mark.time ?? Number.NaN) - (mark.facts.durationMs ?? 0);
    // A tie goes to the oldest run, as parallel runs tend to keep their order. It goes to the newest for an
    // export, which directly follows its run's last event, and for an event with no time.
    const prefersOldest = mark.time !== undefined && mark.step !== Step.exporting;
    let [bestIndex, misfit] = [-1, IMPOSSIBLE];
    let rival: RunRecord | undefined;
    for (let index = candidates.length - 1; index >= 0 && misfit !== CERTAIN; index--) {
      const run = candidates[index] as RunRecord;
      if (misfit < GOOD_FIT && !namesItsRun && (run.last.time ?? Infinity) < followsFrom - FAR_BACK_MS) break;
      const own = misfitOf(run, mark);
      if (own === IMPOSSIBLE) continue;
      const isBetter = own < misfit || (own === misfit && prefersOldest);
      if (Math.abs(own - misfit) < CLOSE_CALL + Math.min(own, misfit, WIDEST_DOUBT))
        rival = isBetter ? candidates[bestIndex] : run;
      else if (isBetter) rival = undefined;
      if (isBetter) [bestIndex, misfit] = [index, own];
    }
    return { bestIndex, misfit, rival };
  }

  #begin(mark: RunMark): RunRecord | undefined {
    const { step, time = Number.NaN } = mark;
    if (step === Step.aside || (hasStep(ONLY_JOINING, step) && this.candidates.length > 0)) return undefined;
    const run = new RunRecord(mark);
    const isUnsignedEnding = step > Step.spawned && mark.origin.signer === undefined;
    run.isStray =
      isUnsignedEnding && this.candidates.findLast((other) => !other.isStray)?.signer !== undefined;
    const lastStarted = this.candidates.findLast(({ started }) => started);
    run.likelyTtlSeconds = lastStarted?.started?.facts.ttlSeconds;
    const hasLapsed = (other: RunRecord): boolean =>
      time - (other.last.time ?? Number.NaN) > patienceFor(other) ||
      (Number.isNaN(time) && other.destroyed !== undefined);
    this.candidates = this.candidates
      .filter((other) => other === lastStarted || !hasLapsed(other))
      .slice(1 - MOST_CANDIDATES)
      .concat(run);
    if (step === Step.started) this.#learnFromEarlier(run);
    return run;
  }

  #learnFromEarlier(run: RunRecord): void {
    const before = this.candidates.findLast(
      (other) => other !== run && other.started && specHashOf(other) === specHashOf(run),
    );
    if (!before) return;
    run.likelyMs = hasForeignEnding(before) ? undefined : (commandMsOf(before) ?? before.likelyMs);
    run.isLikelyToExport = before.isLikelyToExport || (before.steps & EXPORT_STEPS) !== 0;
  }

  #overtake(run: RunRecord, { seq, time = Number.NaN }: RunMark, onChange: (run: RunRecord) => void): void {
    for (const other of this.candidates) {
      const isSilent = other.furthest.step < Step.command && other.last.seq < run.first.seq;
      if (!isSilent || other.runId !== run.runId || other.overtakenAt !== 0) continue;
      const usualMs =
        other.likelyMs ?? (specHashOf(other) === specHashOf(run) ? commandMsOf(run) : undefined);
      const isLate = time - (other.launchedAt ?? Number.NaN) > TIMES_THE_USUAL * (usualMs ?? Infinity);
      if (other.started && !isLate) continue;
      other.overtakes++;
      if (other.overtakes < LATER_RUNS) continue;
      other.overtakenAt = seq;
      onChange(other);
    }
  }
}
