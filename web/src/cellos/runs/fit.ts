/**
 * How badly an event fits a run. A supervisor gives every run the same id unless told otherwise, runs
 * overlap, and events get lost, so the run with the least misfit takes the event. A point is about a
 * halving of the odds.
 */
import { exitCodeIn } from '../cause-of-reason.ts';
import type { RunMark } from './mark.ts';
import type { RunRecord } from './record.ts';
import { EXPORT_STEPS, FAILURE_STEPS, hasStep, Step, type Steps, stepsOf } from './steps.ts';

export const IMPOSSIBLE = Number.POSITIVE_INFINITY;
/** The misfit of an event that names this run, by its session or by the id of its `started` event. */
export const CERTAIN = -1;

const UNUSUAL_DURATION = 2;
const LOST_STEP = 5;
// The penalty for starting a second export in a run, or for a command's end after an export's start. An export's
// start names no run and has no duration, so it is often misassigned.
const MISPLACED_EXPORT = 3;
// The penalty for a closing spec digest that differs from the opening one, in a run that overlapped another with its
// id. It is below `LOST_STEP`, to keep the run's last events together.
const SWAPPED_ENDING = 4;
/** For a failed end after exit 0. Above twice `LOST_STEP`, so that such an end goes to a run that was seen to fail. */
const SURPRISE = 11;
const OUT_OF_ORDER = 12;
const CONTRADICTION = 40;

const MINUTE = 60_000;
/** An end with no duration fits a run worse if it comes more than this long after the run's TTL. */
const LONGEST_KILL_MS = 5000;
/** An event this long after a run should have ended belongs to another run, whose start is not loaded. */
const LONGEST_OVERRUN_MS = 60 * MINUTE;
/** The DNS and SNI proxies report from background tasks, so their events may follow the run's end. */
const LONGEST_TRAIL_MS = 2000;

const REPEATABLE = EXPORT_STEPS | stepsOf(Step.granted, Step.grantFailed, Step.revoked, Step.revokeFailed);
const OF_COMMAND = stepsOf(Step.started, Step.secured, Step.spawned, Step.command);
const OF_EVERY_RUN = stepsOf(Step.opened, Step.scoped, Step.summary, Step.measured) | OF_COMMAND;
/** Steps that follow the step before them without delay. */
const PROMPT = stepsOf(Step.scoped, Step.secured, Step.spawned, Step.measured, Step.destroyed);

const differ = <Value>(a: Value | undefined, b: Value | undefined): boolean =>
  a !== undefined && b !== undefined && a !== b;

function countOf(steps: Steps): number {
  let count = 0;
  for (let rest = steps; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** The steps that must have been lost, if the mark is the run's next. */
function lostBefore(run: RunRecord, { step, facts }: RunMark): Steps {
  const between = ((1 << step) - 1) & ~((2 << run.furthest.step) - 1) & OF_EVERY_RUN;
  if (run.furthest.step === Step.exporting && step > Step.exportFailed)
    return between | stepsOf(Step.exported);
  const mayNeverHaveRun = facts.exitCode === undefined && facts.outcome !== 'succeeded';
  return step >= Step.revoked && mayNeverHaveRun && (run.steps & OF_COMMAND) === 0
    ? between & ~OF_COMMAND
    : between;
}

function misfitOfTime(run: RunRecord, { step, time, facts }: RunMark, lost: Steps): number {
  const { furthest, launchedAt, started } = run;
  if (time === undefined || furthest.time === undefined) return 0;
  const wait = Math.abs(time - furthest.time);
  const isInCommand = furthest.step >= Step.started && furthest.step < Step.enforced;
  const allowed = isInCommand ? (started?.facts.ttlSeconds ?? Infinity) * 1000 : 0;
  if (wait > allowed + LONGEST_OVERRUN_MS) return IMPOSSIBLE;
  // A duration implies a launch time, to compare with the run's. A microVM or gVisor reports 0, which is ignored.
  if (facts.durationMs && launchedAt !== undefined)
    return 2 * Math.log2(1 + Math.abs(time - facts.durationMs - launchedAt) / 4);
  if (isInCommand && step >= Step.enforced)
    return Math.log2(1 + wait / 1000) + (wait > allowed + LONGEST_KILL_MS ? 10 : 0);
  return (hasStep(PROMPT, step) && lost === 0 ? 3 : 2) * Math.log2(1 + Math.max(0, wait - 5) / 5);
}

/** The misfit of a duration that is unusual for the run's spec. It tells apart runs that were launched together. */
function misfitOfDuration({ likelyMs }: RunRecord, { facts: { durationMs } }: RunMark): number {
  if (!durationMs) return 0;
  if (likelyMs === undefined) return UNUSUAL_DURATION / 2;
  return Math.min(UNUSUAL_DURATION, Math.abs(Math.log2((durationMs + 10) / (likelyMs + 10))));
}

function contradicts(run: RunRecord, { step, facts }: RunMark): boolean {
  const exitCode = run.exit?.facts.exitCode;
  if (differ(facts.exitCode, exitCode) || differ(facts.specDigest, run.specDigest)) return true;
  if (step === Step.summary) return facts.exitCode === undefined && exitCode !== undefined;
  if (hasStep(EXPORT_STEPS, step)) return Boolean(exitCode);
  if (step !== Step.destroyed) return false;
  const neverRan = run.has(Step.summary) && (run.steps & OF_COMMAND) === 0 && exitCode === undefined;
  if (facts.outcome === 'succeeded')
    return Boolean(exitCode) || (run.steps & FAILURE_STEPS) !== 0 || neverRan;
  const status = exitCodeIn(facts.reason);
  return status !== undefined && (neverRan || differ(status, exitCode));
}

/** The misfit of a step that the run is already past. As a rule, its timestamp must show that it was stored late. */
function misfitOfLateStep(run: RunRecord, mark: RunMark): number {
  const { step, time } = mark;
  // A command's end after an export means that the export was of another run, whose command event was lost.
  if (step === Step.command && run.furthest.step === Step.exporting)
    return MISPLACED_EXPORT + misfitOfTime(run, mark, 0);
  // A revocation may trail the end of its own run.
  if (step === Step.revoked && run.has(Step.granted) && !run.has(Step.revoked)) return OUT_OF_ORDER;
  const before = run.marks.findLast((mark) => mark.step < step)?.time ?? -Infinity;
  const after = run.marks.find((mark) => mark.step > step && mark.step !== Step.aside)?.time ?? Number.NaN;
  return time !== undefined && time >= before && time < after ? OUT_OF_ORDER : IMPOSSIBLE;
}

function misfitOfAside(run: RunRecord, mark: RunMark): number {
  const { furthest } = run;
  if (furthest.step < Step.measured) return misfitOfTime(run, mark, 0);
  return (mark.time ?? 0) <= (furthest.time ?? Infinity) + LONGEST_TRAIL_MS ? CONTRADICTION : IMPOSSIBLE;
}

export function misfitOf(run: RunRecord, mark: RunMark): number {
  const { step, origin, facts } = mark;
  if (run.has(step) && !hasStep(REPEATABLE, step)) return IMPOSSIBLE;
  // Spec ids are not compared for `Step.aside`, which includes the SNI proxy's events: that proxy invents its spec id.
  if (differ(origin.runId, run.runId) || (step !== Step.aside && differ(origin.specId, run.specId)))
    return IMPOSSIBLE;
  const startId = run.started?.facts.startId;
  if (differ(origin.session, run.session) || differ(facts.startId, startId)) return IMPOSSIBLE;
  if (origin.session !== undefined && run.session !== undefined) return CERTAIN;
  if (facts.startId !== undefined && startId !== undefined) return CERTAIN;

  const isForeign =
    differ(origin.correlation, run.correlation) || origin.signer !== run.furthest.origin.signer;
  const mayBeSwapped = step === Step.measured && run.mingledAt !== 0 && run.furthest.step === Step.summary;
  const ofContradiction = mayBeSwapped ? SWAPPED_ENDING : CONTRADICTION;
  const ofContent = (isForeign ? CONTRADICTION : 0) + (contradicts(run, mark) ? ofContradiction : 0);
  if (step === Step.aside) return ofContent + misfitOfAside(run, mark);
  const isNextArtifact = hasStep(EXPORT_STEPS, step) && hasStep(EXPORT_STEPS, run.furthest.step);
  if (step < run.furthest.step && !isNextArtifact) return ofContent + misfitOfLateStep(run, mark);
  const lost = lostBefore(run, mark);
  // A run seldom fails after its command exited with 0.
  const isSurprise =
    facts.outcome === 'failed' && run.exit?.facts.exitCode === 0 && !(run.steps & FAILURE_STEPS);
  // An event's time minus its duration pinpoints the run's start, so missing steps get a smaller penalty.
  const perLoss = facts.durationMs ? 1 : LOST_STEP;
  const isSecondExport = step === Step.exporting && isNextArtifact;
  const ofExport = isSecondExport ? MISPLACED_EXPORT : 0;
  return (
    ofContent +
    ofExport +
    misfitOfDuration(run, mark) +
    (isSurprise ? SURPRISE : 0) +
    countOf(lost) * perLoss +
    misfitOfTime(run, mark, lost)
  );
}

/** Whether this `network_enforcement` mark, which is sent as a command ends, could belong to the run. */
export function couldHaveEnded(run: RunRecord, mark: RunMark): boolean {
  const { furthest, started } = run;
  const waitedMs = (mark.time ?? Number.NaN) - (furthest.time ?? Number.NaN);
  const isInTime = waitedMs <= (started?.facts.ttlSeconds ?? Infinity) * 1000 + MINUTE;
  return furthest.step < Step.enforced && isInTime && misfitOf(run, mark) < CONTRADICTION;
}
