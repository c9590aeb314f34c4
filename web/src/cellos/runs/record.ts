import { mix, shortHash } from '../../lib/hash.ts';
import { type Verdicts, verdictBit } from '../signatures/checks.ts';
import type { RunMark } from './mark.ts';
import type { Run } from './run.ts';
import type { Stated } from './stated.ts';
import { withStated } from './stated.ts';
import { EXPORT_STEPS, hasStep, Step, type Steps } from './steps.ts';

const UNSIGNED = verdictBit('none');
const UNCHECKED = verdictBit('unchecked');

function verdictsOf({ verdict, origin }: RunMark): Verdicts {
  return verdict ? verdictBit(verdict) : origin.signer === undefined ? UNSIGNED : UNCHECKED;
}

/** The events that were found to be of one run, and what the cell's other runs tell of it. */
export class RunRecord {
  /** In `seq` order. */
  marks: RunMark[] = [];
  readonly first: RunMark;
  /** The furthest step that it has reached. */
  furthest: RunMark;
  steps: Steps = 0;
  stated: Stated;
  runId: string | undefined;
  specId: string | undefined;
  correlation: number | undefined;
  session: number | undefined;
  specDigest: number | undefined;
  started: RunMark | undefined;
  /** When its command was launched, as nearly as is known. */
  launchedAt: number | undefined;
  /** The first step that gave the command's exit code. */
  exit: RunMark | undefined;
  destroyed: RunMark | undefined;
  /** A mark that was known to be its own only from a later one, and that one's `seq`. */
  adopted: { mark: RunMark; at: number } | undefined;

  /** The verdicts on its events' signatures. */
  verdicts: Verdicts = 0;
  /** The first key that one of its events names, and whether another names a different one. */
  signer: string | undefined;
  isRekeyed = false;
  /** It is only an unsigned ending, just behind a signed run: that is how a forged end looks. */
  isStray = false;

  /** From this `seq` on, its events had to be told from another run's. */
  mingledAt = 0;
  /** How many later runs have ended since it was last heard of, and at which `seq` too many had. */
  overtakes = 0;
  overtakenAt = 0;
  /** As `overtakenAt`, by the runs of its job, which may be of other cells. */
  outrunAt = 0;
  /** How long its command may be silent, going by its job's earlier runs. 0 if there are too few. */
  allowedMs = 0;
  /** The TTL of the run before it, for as long as its own is not known. */
  likelyTtlSeconds: number | undefined;
  /** How long the command of an earlier run of its spec took. */
  likelyMs: number | undefined;
  /** An earlier run of its spec exported, so a good exit is not yet a success. */
  isLikelyToExport = false;

  /** The state of the finder as this run began. A second pass that reaches the same state can stop. */
  finderHash = 0;
  /** The job that `JobIndex` has it under. */
  job: string | undefined;
  /** The cached result of `runOf`, cleared when the record changes. */
  judged: Run | undefined;
  /** Changes with each mark. */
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

  /** The `seq` of the last event that changed it, which may be another run's. */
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
    // A copy has none of the room that an array keeps for growing.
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

  /** Equal for two records that any further event would fit equally well. */
  hash(): number {
    const ofOthers = mix(mix(mix(this.#hash, this.mingledAt), this.overtakes), this.overtakenAt);
    const ofEarlier = mix(mix(this.likelyTtlSeconds ?? 0, this.likelyMs ?? 0), Number(this.isLikelyToExport));
    return mix(ofOthers, ofEarlier);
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
