import type { Actor } from './actor.ts';
import { CAUSES, type Cause } from './causes.ts';
import { causeOfEnd, endOf, type Outcome, type Run, realExitCode, reasonOf } from './run.ts';

/** `destroyed` is an end whose outcome is not known. */
export const CELL_STATES = ['failed', 'running', 'pending', 'unknown', 'succeeded', 'destroyed'] as const;
export type CellState = (typeof CELL_STATES)[number];

/** A state's index in CELL_STATES. It is asked of every cell in turn, and a look-up by name is much slower. */
export function stateRank(state: CellState): number {
  let rank = CELL_STATES.length - 1;
  while (CELL_STATES[rank] !== state) rank--;
  return rank;
}

/** A cell as `GET /v1/cells` lists it. */
export interface ListedCell {
  id: string;
  specId: string | undefined;
  runId: string | undefined;
  phase: 'pending' | 'running' | 'destroyed' | undefined;
  outcome: Outcome | undefined;
  exitCode: number | undefined;
  startedAt: number | undefined;
  endedAt: number | undefined;
}

/** A cell, as of one of its runs. */
export interface Cell {
  id: string;
  state: CellState;
  specId?: string;
  runId?: string;
  cause?: Cause;
  reason?: string;
  exitCode?: number;
  startedAt?: number;
  endedAt?: number;
  ttlSeconds?: number;
  actor?: Actor;
  /** The event that put it in this state, when that event was seen. */
  seq?: number;
}

export function hasEnded({ state }: Pick<Cell, 'state'>): boolean {
  return state === 'failed' || state === 'succeeded' || state === 'destroyed';
}

const TEARDOWN_MS = 30_000;

/** The 0.5 supervisor often exits before its last events reach the broker, so a run may never be seen to end. */
export function isOverdue({ state, startedAt, ttlSeconds }: Cell, now: number | undefined): boolean {
  if (state !== 'running' || startedAt === undefined || ttlSeconds === undefined || now === undefined)
    return false;
  return now > startedAt + ttlSeconds * 1000 + TEARDOWN_MS;
}

/** The cell that a run's events, the server's record of the same run, or both tell of. */
export function cellOf(id: string, run: Run | undefined, listed: ListedCell | undefined): Cell {
  const end = run && endOf(run);
  const forced = end?.forced ?? false;
  const exitCode = realExitCode(run?.command?.exitCode ?? listed?.exitCode, forced);
  const reason = run && reasonOf(run);
  let state: CellState = run || listed?.phase ? 'pending' : 'unknown';
  if (end || listed?.phase === 'destroyed') {
    state = run?.failed ? 'failed' : (end?.outcome ?? listed?.outcome ?? 'destroyed');
  } else if (run?.started || listed?.phase === 'running') state = 'running';
  return {
    id,
    state,
    specId: run?.last.specId ?? run?.first.specId ?? listed?.specId,
    runId: run?.runId ?? listed?.runId,
    cause: state === 'failed' || forced ? causeOfEnd(reason, forced, exitCode) : undefined,
    reason,
    exitCode,
    startedAt: run?.started?.time ?? listed?.startedAt,
    endedAt: end?.time ?? listed?.endedAt,
    ttlSeconds: run?.started?.ttlSeconds,
    actor: (run?.started ?? run?.first)?.actor,
    seq: (run?.failed ?? end ?? run?.started ?? run?.first)?.seq,
  };
}

/** The server keeps a cell's first run for good, so its record may be of another run than the latest. */
export function isSameRun(run: Run, listed: ListedCell): boolean {
  const startedAt = run.started?.time;
  if (startedAt !== undefined && startedAt === listed.startedAt) return true;
  if (run.runId !== undefined && listed.runId !== undefined && run.runId !== listed.runId) return false;
  // A revocation may trail the end of its own run.
  const beganAt = run.first.step === 'revoked' ? run.destroyed?.time : run.first.time;
  return !((beganAt ?? Number.NaN) > (listed.endedAt ?? Number.NaN));
}

/** How a cell ended, in a few words: "exit 2", "killed: out of memory". */
export function endWords({ cause, exitCode, reason }: Cell): string {
  const exit = exitCode === undefined ? '' : `exit ${exitCode}`;
  if (cause === undefined || cause === 'exit') return exit || (reason ?? '');
  if (cause === 'other') return reason ?? 'reason not known';
  const { label, killed } = CAUSES[cause];
  return killed && cause !== 'forced' ? `killed: ${label}` : label;
}
