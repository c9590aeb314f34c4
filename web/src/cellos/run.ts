import type { Actor } from './actor.ts';
import { secretNameOf } from './catalogue/authority.ts';
import { type Cause, causeOfReason } from './causes.ts';
import type { CellosEvent } from './event.ts';
import { numberOf, textOf } from './json.ts';
import { clip } from './words.ts';

export type RunStep = 'opened' | 'granted' | 'started' | 'command' | 'revoked' | 'failed' | 'destroyed';
export type Outcome = 'succeeded' | 'failed';

/** The little of an event that a cell's state depends on. */
export interface RunMark {
  seq: number;
  step: RunStep;
  time: number | undefined;
  runId: string | undefined;
  specId: string | undefined;
  actor: Actor;
  /** The reason, the spawn error or the secret's name. */
  detail: string | undefined;
  exitCode: number | undefined;
  ttlSeconds: number | undefined;
  outcome: Outcome | undefined;
  forced: boolean;
}

export interface Run {
  runId: string | undefined;
  first: RunMark;
  last: RunMark;
  started?: RunMark;
  command?: RunMark;
  failed?: RunMark;
  destroyed?: RunMark;
  /** Secrets that were granted, and not seen revoked. */
  liveSecrets?: string[];
}

const DETAIL_LIMIT = 300;

export function outcomeOf(value: unknown): Outcome | undefined {
  return value === 'succeeded' ? 'succeeded' : value === 'failed' ? 'failed' : undefined;
}

export function markOf(seq: number, step: RunStep, event: CellosEvent, actor: Actor): RunMark {
  const { data } = event;
  const isSecret = step === 'granted' || step === 'revoked';
  const detail = isSecret ? secretNameOf(data) : textOf(data.spawnError ?? data.reason);
  return {
    seq,
    step,
    time: event.time,
    runId: event.runId,
    specId: textOf(data.specId),
    actor,
    detail: detail && clip(detail, DETAIL_LIMIT),
    exitCode: numberOf(data.exitCode),
    ttlSeconds: numberOf(data.ttlSeconds),
    outcome: outcomeOf(data.outcome),
    forced: data.terminalState === 'forced',
  };
}

export function isOpening({ step }: RunMark): boolean {
  return step === 'opened' || step === 'granted' || step === 'started';
}

/** The supervisor gives every run the same id unless told otherwise, so a step that repeats begins a run. */
function beginsAnother(run: Run, mark: RunMark): boolean {
  if (mark.step === 'opened' || mark.step === 'granted') {
    const isLate = (mark.time ?? Number.NaN) < (run.destroyed?.time ?? Number.NaN);
    return run.destroyed !== undefined && mark.runId !== undefined && !isLate;
  }
  if (mark.step !== 'started' && mark.step !== 'destroyed') return false;
  const earlier = run[mark.step];
  const isSurelySameRun = mark.runId !== undefined && mark.runId === run.runId;
  if (earlier) return !isSurelySameRun || earlier.time !== mark.time;
  return mark.step === 'started' && !isSurelySameRun && endOf(run) !== undefined;
}

function extend(run: Run, mark: RunMark): void {
  run.last = mark;
  run.runId ??= mark.runId;
  if (mark.step === 'granted') run.liveSecrets = [...(run.liveSecrets ?? []), mark.detail ?? ''];
  else if (mark.step === 'revoked') run.liveSecrets = run.liveSecrets?.filter((name) => name !== mark.detail);
  else if (mark.step !== 'opened' && !(run.destroyed && run[mark.step])) run[mark.step] = mark;
}

/** The runs that one cell's marks tell of, oldest first. The marks are in `seq` order. */
export function foldRuns(marks: readonly RunMark[]): Run[] {
  const runs: Run[] = [];
  let earlier: Map<string | undefined, Run> | undefined;
  for (const mark of marks) {
    const latest = runs.at(-1);
    const isLatest = mark.runId === undefined || mark.runId === latest?.runId;
    const unnamed = latest?.runId === undefined && latest?.destroyed === undefined ? latest : undefined;
    let run = isLatest ? latest : (earlier?.get(mark.runId) ?? unnamed);
    if (!run || beginsAnother(run, mark)) {
      if (latest) earlier = (earlier ?? new Map()).set(latest.runId, latest);
      run = { runId: mark.runId, first: mark, last: mark };
      runs.push(run);
    }
    extend(run, mark);
  }
  return runs;
}

export function endOf(run: Run): RunMark | undefined {
  return run.destroyed ?? run.failed;
}

export function reasonOf(run: Run): string | undefined {
  return run.failed?.detail ?? run.destroyed?.detail ?? run.command?.detail;
}

/** The supervisor reports -1 when the command gave no code, and makes one up when it forces the end. */
export function realExitCode(code: number | undefined, forced: boolean): number | undefined {
  return forced || code === -1 ? undefined : code;
}

export function causeOfEnd(reason: string | undefined, forced: boolean, exitCode: number | undefined): Cause {
  return causeOfReason(reason) ?? (forced ? 'forced' : exitCode ? 'exit' : 'other');
}
