import { causeOfReason, exitCodeIn } from '../cause-of-reason.ts';
import type { Cause } from '../causes.ts';
import {
  type Cell,
  causeOfEnd,
  hasEnded,
  isOpen,
  type ListedCell,
  outcomeOfExit,
  realExitCode,
} from '../cell.ts';
import { type Verdicts, verdictBit } from '../signatures/checks.ts';
import type { Outcome, RunMark } from './mark.ts';
import type { RunRecord } from './record.ts';
import type { Stated } from './stated.ts';
import { EXPORT_STEPS, Step } from './steps.ts';
import { believedPartOf, hasSuspects, isUnproven, type Signing, signingOf } from './trust.ts';

export const RUN_STATES = ['failed', 'running', 'pending', 'unknown', 'succeeded'] as const;
export type RunState = (typeof RUN_STATES)[number];

/** One run, as its events describe it. `id` is the cell's id. */
export interface Run extends Cell {
  state: RunState;
  seq: number;
  /** The `seq` of the run's first loaded event, which identifies the run. */
  firstSeq: number;
  lastSeq: number;
  firstTime: number | undefined;
  lastTime: number | undefined;
  specHash: string | undefined;
  stated: Stated;
  isSigned: boolean;
  signing: Signing;
  verdicts: Verdicts;
  /** Its result comes from a signed event that the operator's keys could not verify. */
  isUnproven: boolean;
  /** Its events were interleaved with those of another run with the same id. */
  isMingled: boolean;
}

/** Whether the log has a gap after `after`, up to and including `upTo`. */
export type HasGap = (after: number, upTo?: number) => boolean;

/** The run's entry in `/v1/cells`. The entry reflects at least the events up to the `seq` in `asOf`. */
export interface Listing {
  cell: ListedCell;
  asOf: number;
}

interface Result {
  outcome: Outcome;
  /** The event that shows the outcome. */
  mark: RunMark;
  cause?: Cause;
  reason?: string;
}

/** The longest that a run with no `started` event, and so no known TTL, may be silent before it is `unknown`. */
const LONGEST_SILENCE_SECONDS = 60;

const STEP_CAUSES: readonly (readonly [Step, Cause])[] = [
  [Step.failed, 'other'],
  [Step.grantFailed, 'secret'],
  [Step.exportFailed, 'exporting'],
  [Step.revokeFailed, 'revoke'],
];

function commandFailureOf(record: RunRecord): Result | undefined {
  const mark = record.find(Step.command) ?? record.exit;
  const { exitCode, reason } = mark?.facts ?? {};
  if (!mark || (!exitCode && reason === undefined)) return undefined;
  if (reason !== undefined)
    return { outcome: 'failed', mark, cause: causeOfReason(reason) ?? 'spawn', reason };
  // From the command's own event, -1 means a signal. From another event, such as the summary, it may be a forced end.
  const withoutCode = mark.step === Step.command ? 'signal' : 'other';
  return { outcome: 'failed', mark, cause: exitCode === -1 ? withoutCode : 'exit' };
}

/** The failed command or step, if any, that makes the supervisor fail the run. */
function failureOf(record: RunRecord): Result | undefined {
  const ofCommand = record.has(Step.failed) ? undefined : commandFailureOf(record);
  if (ofCommand) return ofCommand;
  for (const [step, cause] of STEP_CAUSES) {
    const mark = record.find(step);
    const reason = mark?.facts.reason;
    if (mark) return { outcome: 'failed', mark, cause: causeOfReason(reason) ?? cause, reason };
  }
  return undefined;
}

/** The result that the earlier steps imply, for a run whose end reports none. */
function inferredResultOf(record: RunRecord, hasGap: HasGap): Result | undefined {
  const failure = failureOf(record);
  if (failure) return failure;
  const { exit, furthest, first, marks } = record;
  const isTornDown = furthest.step >= Step.revoked;
  if (exit) {
    const lastExport = marks.findLast(({ step }) => step === Step.exporting || step === Step.exported);
    const awaitsExport = lastExport
      ? lastExport.step === Step.exporting
      : record.isLikelyToExport && !isTornDown;
    return awaitsExport ? undefined : { outcome: 'succeeded', mark: exit };
  }
  const summary = record.find(Step.summary);
  const ran =
    marks.some(({ step }) => step >= Step.started && step < Step.revoked && step !== Step.admitted) ||
    record.steps & EXPORT_STEPS;
  if (!summary || ran || first.step > Step.scoped || hasGap(first.seq, summary.seq)) return undefined;
  return { outcome: 'failed', mark: summary, cause: 'setup' };
}

function reportedResultOf(record: RunRecord): Result | undefined {
  const mark = record.find(Step.failed) ?? record.destroyed;
  const outcome = mark?.step === Step.failed ? 'failed' : mark?.facts.outcome;
  if (!mark || !outcome) return undefined;
  const isForced = record.destroyed?.facts.isForced ?? false;
  const failure = outcome === 'failed' ? failureOf(record) : undefined;
  const reason = mark.facts.reason ?? record.destroyed?.facts.reason ?? failure?.reason;
  if (outcome === 'succeeded') return { outcome, mark, reason, cause: isForced ? 'forced' : undefined };
  const cause = causeOfReason(reason) ?? (isForced ? 'forced' : failure?.cause) ?? 'other';
  return { outcome, mark, reason, cause };
}

function lapseOf(record: RunRecord): number | undefined {
  const { started, last, launchedAt, exit, allowedMs, likelyTtlSeconds = Infinity } = record;
  const after = (time: number | undefined, seconds: number | undefined): number | undefined =>
    time === undefined || seconds === undefined ? undefined : time + seconds * 1000;
  const byTtl = started
    ? after(started.time, started.facts.ttlSeconds)
    : after(last.time, Math.min(LONGEST_SILENCE_SECONDS, likelyTtlSeconds));
  if (exit || allowedMs === 0 || launchedAt === undefined) return byTtl;
  return Math.min(byTtl ?? Infinity, launchedAt + allowedMs);
}

function startOf(record: RunRecord): number | undefined {
  const { time, facts } = record.find(Step.command) ?? {};
  const implied = time !== undefined && facts?.durationMs ? time - facts.durationMs : undefined;
  return record.started?.time ?? record.launchedAt ?? implied;
}

function doubtOfEnd({ destroyed }: RunRecord): Run['doubt'] {
  return destroyed ? 'outcome' : 'end';
}

/** The state of a run that has no result. */
function progressOf(record: RunRecord, hasGap: HasGap, listing?: Listing): Pick<Run, 'state' | 'doubt'> {
  const { furthest, last, overtakenAt, outrunAt } = record;
  if (furthest.step >= Step.revoked) return { state: 'unknown', doubt: doubtOfEnd(record) };
  if (hasGap(Math.max(last.seq, listing?.asOf ?? 0))) return { state: 'unknown', doubt: 'gap' };
  if (Math.max(overtakenAt, outrunAt) > last.seq) return { state: 'unknown', doubt: 'overtaken' };
  const hasStarted = furthest.step >= Step.started || listing?.cell.phase === 'running';
  return { state: hasStarted ? 'running' : 'pending' };
}

function atFaceValue(id: string, record: RunRecord, hasGap: HasGap, listing?: Listing): Run {
  const { first, last, furthest, started, destroyed } = record;
  const listed = listing?.cell;
  const reported = reportedResultOf(record);
  const listedOutcome = reported ? undefined : listed?.outcome;
  const inferred = reported ? undefined : inferredResultOf(record, hasGap);
  const result = reported ?? (listedOutcome && listedOutcome !== inferred?.outcome ? undefined : inferred);
  const outcome =
    listedOutcome ?? result?.outcome ?? (record.exit ? undefined : outcomeOfExit(listed?.exitCode));
  const { state, doubt } = outcome
    ? { state: outcome, doubt: reported || listedOutcome ? undefined : doubtOfEnd(record) }
    : progressOf(record, hasGap, listing);
  const exitCode = realExitCode(
    record.exit?.facts.exitCode ?? listed?.exitCode ?? exitCodeIn(result?.reason),
    destroyed?.facts.isForced,
  );
  const isOver = outcome !== undefined || furthest.step >= Step.revoked;
  const { origin } = started ?? furthest;
  return {
    id,
    state,
    doubt,
    specId: record.specId ?? listed?.specId,
    runId: record.runId ?? listed?.runId,
    cause: result?.cause ?? (state === 'failed' ? causeOfEnd(exitCode) : undefined),
    reason: result?.reason,
    exitCode,
    startedAt: started?.time ?? listed?.startedAt ?? startOf(record),
    endedAt: isOver ? (destroyed?.time ?? listed?.endedAt ?? furthest.time) : undefined,
    actor: origin.actor,
    seq: (result?.mark ?? destroyed ?? started ?? first).seq,
    firstSeq: first.seq,
    lastSeq: last.seq,
    firstTime: first.time,
    lastTime: last.time,
    specHash: started?.facts.specHash,
    stated: record.stated,
    isSigned: origin.signer !== undefined,
    signing: signingOf(record),
    verdicts: record.verdicts,
    isUnproven: result !== undefined && isUnproven(result.mark),
    isMingled: record.mingledAt !== 0,
    lapsesAt: isOpen({ state }) || doubt === 'overtaken' ? lapseOf(record) : undefined,
  };
}

/** The run that a record describes, with no check for being overdue. An event that may be forged sets no result. */
export function runOf(id: string, record: RunRecord, hasGap: HasGap, listing?: Listing): Run {
  const told = atFaceValue(id, record, hasGap, listing);
  if (!hasSuspects(record)) return told;
  const part = believedPartOf(record);
  const believed = part && atFaceValue(id, part, hasGap);
  const isSame = believed?.state === told.state && believed.doubt === told.doubt;
  if (isSame && believed.exitCode === told.exitCode) return told;
  if (isOpen(told)) return told;
  const result = believed && hasEnded(believed) ? believed : undefined;
  return {
    ...told,
    state: result?.state ?? 'unknown',
    doubt: 'suspect',
    cause: result?.cause,
    reason: result?.reason,
    exitCode: result?.exitCode,
    seq: result?.seq ?? told.seq,
    isUnproven: result?.isUnproven ?? false,
  };
}

export function isInferred({ doubt, isMingled }: Run): boolean {
  return doubt !== undefined || isMingled;
}

/** Every event of the run is verified, under one key. */
export function isVerified({ verdicts, signing }: Run): boolean {
  return verdicts === verdictBit('verified') && signing === 'signed';
}

/** The actor's label. If that only repeats the run's tenant, the event's `source` is returned in its place. */
export function actorBeyondTenant({ actor, stated }: Run): string | undefined {
  return actor?.ranFor && actor.label === stated.tenant ? actor.links[0] : actor?.label;
}

/** The time by which a run is placed in a range: its end, or else its start, or else the time of its first event. */
export function timeOfRun(run: Pick<Run, 'endedAt' | 'startedAt' | 'firstTime'>): number | undefined {
  return run.endedAt ?? run.startedAt ?? run.firstTime;
}

/** Whether the record is the run that `/v1/cells` lists. The server keeps only a cell's first run. */
export function isListedAs(record: RunRecord, listed: ListedCell): boolean {
  const startedAt = record.started?.time;
  if (startedAt !== undefined && listed.startedAt !== undefined) return startedAt === listed.startedAt;
  if (record.runId !== undefined && listed.runId !== undefined && record.runId !== listed.runId) return false;
  // A revocation may be stamped after its own run's end, so a record that begins with one is dated by `destroyed`.
  const beganAt = record.first.step === Step.revoked ? record.destroyed?.time : record.first.time;
  return !((beganAt ?? Number.NaN) > (listed.endedAt ?? Number.NaN));
}

/** Whether the cell's state comes from a run's events. False for a cell that is known only from `/v1/cells`. */
export const isRun = (cell: Cell): cell is Run => 'stated' in cell;
