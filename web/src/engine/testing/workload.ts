import type { Cellos } from '../../../../demo/cellos.ts';
import { runEvents } from '../../../../demo/events.ts';
import { signed } from '../../../../demo/sinks.ts';

const PHASES = ['launching', 'running', 'degraded', 'failed', 'completed'] as const;
const STATE_AFTER = { network_scope: 'pending', started: 'running' };
// Ahead of the tests' clock, so that no run passes its TTL however long the faults last.
let clock = Date.UTC(2100, 0);

/** Publishes interleaved runs, and keeps its own account of the states: the tests' witness. */
export class Workload {
  readonly cells: Record<string, string> = {};
  readonly formations: Record<string, string> = {};
  /** The account after each event; index 0 is the empty start. */
  readonly moments = [{ cells: {}, formations: {} }];
  readonly #scripts = new Map<string, ReturnType<typeof runEvents>>();

  constructor(
    readonly cellos: Cellos,
    /** Re-runs and signed cells, which the server's own list gets wrong. */
    readonly isTricky = true,
  ) {}

  /** Publishes one event. `choice` picks whose. */
  step(choice: number) {
    if (choice % 7 === 6) this.#stepFormation(choice);
    else this.#stepCell(choice);
    this.moments.push(structuredClone({ cells: this.cells, formations: this.formations }));
  }

  #stepFormation(choice: number) {
    const ids = Object.keys(this.formations);
    const id = ids[choice % 3];
    const phase = PHASES[choice % PHASES.length];
    if (id) {
      this.cellos.setFormationStatus(id, phase);
      this.formations[id] = phase === 'completed' ? 'succeeded' : phase;
    } else {
      const manifest = { name: `f${ids.length}`, coordinator: 'c0', members: [{ id: 'c0' }] };
      this.formations[this.cellos.createFormation(manifest)] = 'pending';
    }
  }

  #stepCell(choice: number) {
    const lane = `c${choice % 3}`;
    let script = this.#scripts.get(lane);
    if (!script?.length) {
      clock += 1500;
      const cellId = this.isTricky && choice % 2 ? lane : `${lane}-${clock}`;
      const runId = choice % 4 === 1 ? `run-${clock}` : undefined;
      script = runEvents({ cellId, runId, at: clock, exitCode: choice % 5 === 0 ? 2 : 0, stub: true }).filter(
        ({ type }) => /(network_scope|started|command.v1.completed|destroyed)$/.test(type),
      );
      this.#scripts.set(lane, script);
    }
    const event = script.shift();
    const {
      cellId,
      exitCode,
      outcome = exitCode === undefined ? undefined : exitCode ? 'failed' : 'succeeded',
    } = event.data;
    this.cells[cellId] = outcome ?? STATE_AFTER[event.type.split('.').at(-1)] ?? this.cells[cellId];
    this.cellos.publish(this.isTricky && lane === 'c2' ? signed(event) : event);
  }
}
