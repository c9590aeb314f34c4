import { isObject, type JsonObject, sortedJson, textOf } from './json.ts';

export interface CellRecord {
  id: string;
  spec_id: string;
  run_id: string | null;
  state: 'pending' | 'running' | 'destroyed';
  status: string;
  formation_id: null;
  started_at: string | null;
  destroyed_at: string | null;
  outcome: string | null;
  exit_code: number | null;
}

export interface FormationRecord {
  id: string;
  name: string;
  status: string;
  document: unknown;
}

const STARTED = 'dev.cellos.events.cell.lifecycle.v1.started';
const COMPLETED = 'dev.cellos.events.cell.command.v1.completed';
const DESTROYED = 'dev.cellos.events.cell.lifecycle.v1.destroyed';
const FORMATION_TYPE = /^(?:dev\.cellos\.events\.cell|io\.cellos)\.formation\.v1\.(.+)$/;
export const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

const STATUS_OF_PHASE = new Map([
  ['created', 'PENDING'],
  ['launching', 'RUNNING'],
  ['running', 'RUNNING'],
  ['degraded', 'RUNNING'],
  ['completed', 'SUCCEEDED'],
  ['failed', 'FAILED'],
  ['cancelled', 'CANCELLED'],
]);

/** The snapshots of cellos-server 0.5.4, blind spots included: signed events and second runs leave no trace. */
export class Projection {
  readonly cells = new Map<string, CellRecord>();
  readonly formations = new Map<string, FormationRecord>();
  cursor = 0;
  readonly #endedAtSeq = new Map<string, number>();

  apply(seq: number, event: unknown): void {
    this.cursor = Math.max(this.cursor, seq);
    if (!isObject(event)) return;
    const type = textOf(event.type) ?? '';
    const data = isObject(event.data) ? event.data : {};
    if (type === STARTED || type === COMPLETED || type === DESTROYED) this.#applyToCell(seq, event, data);
    else this.#applyToFormation(FORMATION_TYPE.exec(type)?.[1], event, data);
  }

  forgetCellsEndedBefore(seq: number): void {
    for (const [id, endedAt] of this.#endedAtSeq) {
      if (endedAt >= seq) return;
      this.cells.delete(id);
      this.#endedAtSeq.delete(id);
    }
  }

  #applyToCell(seq: number, event: JsonObject, data: JsonObject): void {
    const id = textOf(data.cellId);
    const specId = textOf(data.specId);
    if (id === undefined || specId === undefined) return;
    const cell = this.cells.get(id) ?? newCell(id);
    if (cell.state === 'destroyed') return;
    cell.spec_id ||= specId;
    cell.run_id ??= textOf(data.runId) ?? null;
    if (event.type === STARTED) {
      cell.state = 'running';
      cell.started_at = textOf(event.time) ?? null;
    } else if (event.type === DESTROYED) {
      cell.state = 'destroyed';
      cell.destroyed_at = textOf(event.time) ?? null;
      cell.outcome = textOf(data.outcome) ?? null;
      this.#endedAtSeq.set(id, seq);
    } else if (Number.isInteger(data.exitCode)) {
      cell.exit_code = Number(data.exitCode) | 0;
    }
    cell.status = cell.state;
    this.cells.set(id, cell);
  }

  #applyToFormation(phase: string | undefined, event: JsonObject, data: JsonObject): void {
    const status = phase && STATUS_OF_PHASE.get(phase);
    if (!status) return;
    const id = (
      textOf(data.formationId) ??
      textOf(data.formation_id) ??
      textOf(event.subject)
    )?.toLowerCase();
    if (!id || !UUID.test(id)) return;
    const known = this.formations.get(id);
    this.formations.set(id, {
      id,
      name: (textOf(data.formationName) ?? textOf(data.name)) || (known?.name ?? ''),
      status,
      // For a formation known only from events, the first event's data stands in for the manifest.
      document: known ? known.document : JSON.parse(sortedJson(event.data)),
    });
  }
}

function newCell(id: string): CellRecord {
  return {
    id,
    spec_id: '',
    run_id: null,
    state: 'pending',
    status: 'pending',
    formation_id: null,
    started_at: null,
    destroyed_at: null,
    outcome: null,
    exit_code: null,
  };
}
