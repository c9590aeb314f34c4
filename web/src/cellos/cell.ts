import { spanBetween } from '../lib/words.ts';
import type { Actor } from './authority/actor.ts';
import type { Cause } from './causes.ts';
import type { Outcome } from './runs/mark.ts';

/** A cell's states, in display order. `destroyed` is for a cell that the server lists as ended, with no outcome. */
export const CELL_STATES = ['failed', 'running', 'pending', 'unknown', 'succeeded', 'destroyed'] as const;
export type CellState = (typeof CELL_STATES)[number];

export const stateRank = (state: CellState): number => CELL_STATES.indexOf(state);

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

/** Why a state is inferred or unknown, in the words that the page shows. */
export const DOUBTS = {
  end: 'Its last events were not seen',
  outcome: 'Its end was seen, but does not say how it went',
  overdue: 'No end was seen within its TTL, or within three times the longest of its job’s recent runs',
  overtaken: 'No end was seen in its job’s usual time, and a later run has ended',
  superseded: 'No end was seen, and a newer pipeline of its branch had begun. It was probably superseded',
  gap: 'Events were missed while it ran',
  suspect: 'An event that tells of its result fails its signature check, and was not believed',
} as const;

/** A cell's state and result, taken from one of its runs or from the server's list. */
export interface Cell {
  id: string;
  state: CellState;
  doubt?: keyof typeof DOUBTS;
  specId?: string;
  runId?: string;
  cause?: Cause;
  reason?: string;
  exitCode?: number;
  startedAt?: number;
  endedAt?: number;
  actor?: Actor;
  /** For a cell with no end: the time after which its state becomes `unknown`. */
  lapsesAt?: number;
  /** The event that put the cell in this state, if that event was seen. */
  seq?: number;
}

export function hasEnded({ state }: Pick<Cell, 'state'>): boolean {
  return state === 'failed' || state === 'succeeded' || state === 'destroyed';
}

export function isOpen({ state }: Pick<Cell, 'state'>): boolean {
  return state === 'running' || state === 'pending';
}

export function tookOf({ state, startedAt, endedAt }: Cell, now: number | undefined): number | undefined {
  return spanBetween(startedAt, state === 'running' ? now : endedAt);
}

/** The exit code that a shell gives for a command that SIGTERM ended. */
export const SIGTERM_EXIT = 143;

/** The command's own exit code. Undefined for -1, which means no code, and for the made-up code of a forced end. */
export function realExitCode(code: number | undefined, isForced = false): number | undefined {
  return isForced || code === -1 ? undefined : code;
}

/** The cause of a failure with no known reason, as in the server's list, which gives only an exit code. */
export function causeOfEnd(exitCode: number | undefined): Cause {
  return exitCode ? 'exit' : 'other';
}

export function outcomeOfExit(code: number | undefined): Outcome | undefined {
  if (code === undefined) return undefined;
  return code === 0 ? 'succeeded' : 'failed';
}

/** How long a listed cell may be `running`. The list has no TTL, and shows a run with a lost end as running forever. */
const LONGEST_LISTED_RUN_MS = 86_400_000;

/** A cell that is known only from `/v1/cells`. */
export function cellOf({
  id,
  phase,
  outcome,
  specId,
  runId,
  startedAt,
  endedAt,
  ...listed
}: ListedCell): Cell {
  const exitCode = realExitCode(listed.exitCode);
  const known = { id, specId, runId, exitCode, startedAt, endedAt };
  const result = outcome ?? outcomeOfExit(listed.exitCode);
  const cause = result === 'failed' ? causeOfEnd(exitCode) : undefined;
  if (result) return { ...known, state: result, cause, doubt: outcome ? undefined : 'end' };
  return {
    ...known,
    state: phase ?? 'unknown',
    lapsesAt: phase === 'running' && startedAt ? startedAt + LONGEST_LISTED_RUN_MS : undefined,
  };
}

/** What an open cell becomes once `lapsesAt` has passed. Supervisors often exit before sending their last events. */
export function lapsed<Of extends Cell>(cell: Of): Of {
  return { ...cell, state: 'unknown', doubt: 'overdue' };
}

export function hasLapsed(cell: Cell, now = -Infinity): boolean {
  return isOpen(cell) && now > (cell.lapsesAt ?? Infinity);
}
