import { mix, shortHash } from '../../lib/hash.ts';
import { type Verdicts, verdictBit } from '../signatures/checks.ts';
import type { RunMark } from './mark.ts';
import type { Run } from './run.ts';
import { type Stated, withStated } from './stated.ts';
import { EXPORT_STEPS, hasStep, Step, type Steps } from './steps.ts';

const UNSIGNED = verdictBit('none');
const UNCHECKED = verdictBit('unchecked');

function verdictsOf({ verdict, origin }: RunMark): Verdicts {
  return verdict ? verdictBit(verdict) : origin.signer === undefined ? UNSIGNED : UNCHECKED;
}

/** The marks that were assigned to one run, and what the cell's other runs imply about it. */
export class RunRecord {
  /** In `seq` order. */
  marks: RunMark[] = [];
  readonly first: RunMark;
  /** The mark of the furthest step reached. It moves back when the export steps repeat for another artifact. */
  furthest: RunMark;
  steps: Steps = 0;
  stated: Stated;
  runId: string | undefined;
  specId: string | undefined;
  correlation: number | undefined;
  session: number | undefined;
  specDigest: number | undefined;
  started: RunMark | undefined;
  launchedAt: number | undefined;
  /** The first mark that gave the command's exit code. */
  exit: RunMark | undefined;
  destroyed: RunMark | undefined;
  /** A `network_enforcement` mark that fitted several runs, and the `seq` of the later mark that assigned it here. */
  adopted: { mark: RunMark; at: number } | undefined;

  verdicts: Verdicts = 0;
  /** The first signing key that the run's events name. */
  signer: string | undefined;
  /** A later event names a different key from `signer`. */
  isRekeyed = false;
  /** The first mark is unsigned, is of a step after `spawned`, and follows a signed run. It may be a forged end. */
  isStray = false;

  /** The `seq` from which the run's events were interleaved with another run's of the same id, or 0. */
  mingledAt = 0;
  /**
   * How many later runs with the same cell and run id have finished their command since this run's last event.
   * They count only if this run has no `started` event, or has already run far longer than usual.
   */
  overtakes = 0;
  /** The `seq` at which `overtakes` reached `LATER_RUNS`, so that this run's end is presumed lost, or 0. */
  overtakenAt = 0;
  /** The `seq` from which this run's end is presumed lost because later runs of its job have finished, or 0. */
  outrunAt = 0;
  /** How long after `launchedAt` the run may lack an exit before it is `unknown`. 0 if its job has too few runs. */
  allowedMs = 0;
  /** The TTL of the cell's previous run, which stands in until this run's is known. */
  likelyTtlSeconds: number | undefined;
  /** How long the command is expected to take, going by an earlier run of the same cell and spec. */
  likelyMs: number | undefined;
  /** An earlier run of the same spec exported artifacts, so exit code 0 does not yet mean success. */
  isLikelyToExport = false;

  /** `RunFinder.hash()` as this run began. Sorting marks again after a late one may stop where this is unchanged. */
  finderHash = 0;
  job: string | undefined;
  /** The cached result of `runOf`, cleared when the record changes. */
  judged: Run | undefined;
  #hash = 0;

  constructor(first: RunMark) {
    this.first = first;
    this.furthest = first;
    this.stated = first.origin.stated;
    this.add(first);
  }

  get last(): RunMark {
    return this.marks[this.marks.length - 1] as RunMark;
  }

  /** The `seq` of the last event that changed the record, which may be an event of another run. */
  get changedAt(): number {
    return Math.max(this.last.seq, this.mingledAt, this.overtakenAt, this.outrunAt);
  }

  add(mark: RunMark): void {
    const { step, origin, facts } = mark;
    this.marks.push(mark);
    this.#hash = shortHash(mix(this.#hash, mark.seq));
    this.stated = withStated(this.stated, origin.stated);
    this.runId ??= origin.runId;
    this.verdicts |= verdictsOf(mark);
    this.signer ??= origin.signer;
    this.isRekeyed ||= origin.signer !== undefined && origin.signer !== this.signer;
    if (step === Step.aside) return;
    this.specId ??= origin.specId;
    this.correlation ??= origin.correlation;
    this.session ??= origin.session;
    // Each artifact goes through the steps of an export anew.
    if (step >= this.furthest.step || (step >= Step.command && hasStep(EXPORT_STEPS, this.furthest.step)))
      this.furthest = mark;
    this.steps |= 1 << step;
    this.specDigest ??= facts.specDigest;
    if (step === Step.started) this.started = mark;
    if (step >= Step.started && step <= Step.spawned && step !== Step.admitted) this.launchedAt = mark.time;
    if (facts.exitCode !== undefined) this.exit ??= mark;
    if (step !== Step.destroyed) return;
    this.destroyed = mark;
    // The run is complete, and a copy frees the array's spare capacity.
    this.marks = this.marks.slice();
  }

  adopt(mark: RunMark, at: number): void {
    this.adopted = { mark, at };
    this.add(mark);
  }

  /** Call this when the verdict of one of its marks has changed. */
  recountVerdicts(): void {
    this.verdicts = this.marks.reduce((set, mark) => set | verdictsOf(mark), 0);
  }

  has(step: Step): boolean {
    return hasStep(this.steps, step);
  }

  find(step: Step): RunMark | undefined {
    return this.has(step) ? this.marks.find((mark) => mark.step === step) : undefined;
  }

  /** A hash of the state that `RunFinder` reads. Any further event fits two records with one hash equally well. */
  hash(): number {
    const ofOthers = mix(mix(mix(this.#hash, this.mingledAt), this.overtakes), this.overtakenAt);
    const ofEarlier = mix(mix(this.likelyTtlSeconds ?? 0, this.likelyMs ?? 0), Number(this.isLikelyToExport));
    return mix(mix(ofOthers, ofEarlier), Number(this.isStray));
  }

  /** The record as it stood just after event `at`. */
  upTo(at: number): RunRecord {
    if (this.changedAt <= at) return this;
    const earlier = new RunRecord(this.first);
    const notYetOwn = this.adopted && this.adopted.at > at ? this.adopted.mark : undefined;
    for (const mark of this.marks)
      if (mark !== this.first && mark !== notYetOwn && mark.seq <= at) earlier.add(mark);
    earlier.mingledAt = this.mingledAt <= at ? this.mingledAt : 0;
    earlier.overtakenAt = this.overtakenAt <= at ? this.overtakenAt : 0;
    earlier.outrunAt = this.outrunAt <= at ? this.outrunAt : 0;
    earlier.allowedMs = this.allowedMs;
    earlier.isStray = this.isStray;
    earlier.likelyTtlSeconds = this.likelyTtlSeconds;
    earlier.isLikelyToExport = this.isLikelyToExport;
    return earlier;
  }
}
