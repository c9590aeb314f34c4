import { randomUUID } from 'node:crypto';
import { cloudEvent, type NewId } from './cloud-event.ts';
import { EventStream } from './event-stream.ts';
import { isObject, parseOrUndefined, sortedJson } from './json.ts';
import { Projection } from './projection.ts';

export interface Manifest {
  name: string;
  coordinator: string;
  members: { id: string; authorizedBy?: string }[];
}

type Phase = 'launching' | 'running' | 'degraded' | 'completed' | 'failed';
export type FormationState = Phase | Uppercase<Phase>;

export interface StatusDetails {
  reason?: string;
  failedCells?: string[];
  /** Epoch milliseconds; now by default. */
  at?: number;
}

/** The state of a simulated CellOS: the broker's stream and the server's projection of it. */
export class Cellos {
  stream = new EventStream();
  projection = new Projection();
  readonly #newId: NewId;

  constructor(newId: NewId = randomUUID) {
    this.#newId = newId;
  }

  /** Returns the event's `seq`. Text is stored as it is. Text that is not JSON takes a `seq` and is never served. */
  publish(event: object | string): number {
    const isText = typeof event === 'string';
    const value = isText ? parseOrUndefined(event) : event;
    const json = isText ? event : sortedJson(event);
    const seq = this.stream.append(value === undefined ? undefined : json);
    this.projection.apply(seq, value);
    return seq;
  }

  /** Returns the formation's id. */
  createFormation(manifest: Manifest, at?: number): string {
    const id = this.#newId();
    const document: unknown = JSON.parse(sortedJson(manifest));
    this.projection.formations.set(id, { id, name: manifest.name, status: 'PENDING', document });
    this.#announce(id, 'created', { at });
    return id;
  }

  setFormationStatus(id: string, state: FormationState, details: StatusDetails = {}): void {
    this.#announce(id, state.toLowerCase(), details);
  }

  #announce(id: string, phase: string, { reason, failedCells = [], at = Date.now() }: StatusDetails): void {
    const formation = this.projection.formations.get(id);
    if (!formation) throw new Error(`No formation has the id ${id}`);
    const members = isObject(formation.document) && formation.document.members;
    const data = {
      formationId: id,
      formationName: formation.name,
      cellCount: Array.isArray(members) ? members.length : 0,
      failedCellIds: phase === 'degraded' || phase === 'failed' ? failedCells : [],
      reason,
    };
    const event = cloudEvent(`formation.v1.${phase}`, data, at, this.#newId);
    this.publish({ ...event, source: id, time: new Date(at).toISOString() });
  }
}
