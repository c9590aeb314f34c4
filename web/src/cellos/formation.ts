import type { CellosEvent } from './event.ts';
import { type JsonObject, numberOf, objectOf, textOf, textsOf } from './json.ts';

export const FORMATION_STATES = [
  'failed',
  'degraded',
  'launching',
  'pending',
  'running',
  'unknown',
  'succeeded',
  'cancelled',
  'deleted',
] as const;
export type FormationState = (typeof FORMATION_STATES)[number];
export type FormationPhase = Exclude<FormationState, 'unknown'>;

/** The server records a DELETE as a failure with this reason. */
export const DELETED_REASON = 'deleted by operator';

/** A rollout that stays pending or launching for this long is called stalled. */
const STALL_MS = 5 * 60_000;

export interface Member {
  id: string;
  authorizedBy: string | undefined;
}

export interface Manifest {
  coordinator: string | undefined;
  members: Member[];
  /** The whole document as JSON text. */
  json: string;
}

/** A formation as `GET /v1/formations` lists it. */
export interface ListedFormation {
  id: string;
  name: string | undefined;
  state: FormationState;
  manifest: Manifest | undefined;
}

export interface PhaseMark {
  seq: number;
  phase: FormationPhase;
  time: number | undefined;
  name: string | undefined;
  reason: string | undefined;
  memberCount: number | undefined;
  failedCells: string[];
}

export interface Formation {
  id: string;
  name: string;
  state: FormationState;
  /** The event that put the formation in this state, if that event was seen. */
  mark: PhaseMark | undefined;
  memberCount: number | undefined;
}

export function formationIdOf({ data, attributes }: CellosEvent): string | undefined {
  return textOf(data.formationId) ?? textOf(data.formation_id) ?? textOf(attributes.subject);
}

export function formationNameOf({ data }: CellosEvent): string | undefined {
  return textOf(data.formationName) ?? textOf(data.name);
}

export function phaseMarkOf(seq: number, phase: FormationPhase, event: CellosEvent): PhaseMark {
  return {
    seq,
    phase: phase === 'failed' && event.data.reason === DELETED_REASON ? 'deleted' : phase,
    time: event.time,
    name: formationNameOf(event),
    reason: textOf(event.data.reason),
    memberCount: numberOf(event.data.cellCount),
    failedCells: textsOf(event.data.failedCellIds),
  };
}

/** The `status` that the server lists for a state. It lists launching and degraded formations as running. */
export function serverStatusOf(state: FormationState): FormationState {
  return state === 'launching' || state === 'degraded' ? 'running' : state;
}

/** Whether the server's `status` agrees with a state. A deleted formation is listed as failed or cancelled. */
export function isListedAs(state: FormationState, status: FormationState): boolean {
  return state === 'deleted'
    ? status === 'failed' || status === 'cancelled'
    : serverStatusOf(state) === status;
}

export const isOver = (state: FormationState): boolean =>
  state === 'succeeded' || state === 'failed' || state === 'cancelled' || state === 'deleted';

export const isInTrouble = ({ state }: Formation): boolean => state === 'degraded' || state === 'failed';

/** A formation's creation and end. `seq` is 0 if that is before the loaded events, and Infinity for no end yet. */
export type Life = Record<'from' | 'to', { seq: number; time?: number }>;

/** When a run began. A cell that is known only from `/v1/cells` has no `firstSeq`. */
export interface Beginning {
  firstSeq?: number;
  startedAt?: number;
}

/** Whether a run began in a formation's life. It prefers `seq`, as the server's and supervisor's clocks may differ. */
export function beganWithin({ from, to }: Life, { firstSeq, startedAt = Number.NaN }: Beginning): boolean {
  if (firstSeq !== undefined) return firstSeq > from.seq && firstSeq < to.seq;
  return !(startedAt < (from.time ?? -Infinity) || startedAt > (to.time ?? Infinity));
}

export function isStalled({ state, mark }: Formation, now: number | undefined): boolean {
  if (mark?.time === undefined || now === undefined) return false;
  return (state === 'pending' || state === 'launching') && now - mark.time > STALL_MS;
}

/** Reads a flat or kubectl-shaped manifest. Undefined if it has no `members`, as after the server restarts. */
export function manifestOf(document: JsonObject): Manifest | undefined {
  const body = Array.isArray(document.members) ? document : objectOf(document.spec);
  if (!Array.isArray(body.members)) return undefined;
  const members = body.members.map(objectOf).flatMap((member) => {
    const id = textOf(member.id) ?? textOf(member.name);
    return id === undefined ? [] : [{ id, authorizedBy: textOf(member.authorizedBy) }];
  });
  return { coordinator: textOf(body.coordinator), members, json: JSON.stringify(document) };
}
