import type { Cellos } from '../cellos.ts';
import type { CloudEvent } from '../cloud-event.ts';
import { type Run, runEvents } from '../events.ts';
import type { Observer } from '../network-events.ts';
import type { Random } from './random.ts';

export const MINUTE = 60_000;

export type Dress = (event: CloudEvent) => CloudEvent;

/** Where stories are told: they schedule what happens when, and the clock plays it in order. */
export class Stage {
  readonly cellos: Cellos;
  readonly random: Random;
  readonly #opened: number;
  readonly #cast = new Set<string>();
  #agenda: { at: number; act(): void }[] = [];

  constructor(cellos: Cellos, random: Random, now: number) {
    this.cellos = cellos;
    this.random = random;
    this.#opened = now;
  }

  get cellsInHistory(): number {
    return this.#cast.size;
  }

  /** A moment counted back from the demo's start. */
  ago(minutes: number): number {
    return Math.round(this.#opened - minutes * MINUTE);
  }

  schedule(at: number, act: () => void): void {
    this.#agenda.push({ at, act });
  }

  emit(events: CloudEvent[]): void {
    for (const event of events) this.schedule(Date.parse(event.time), () => this.cellos.publish(event));
  }

  /** Schedules a run, and returns what its network events need and how many events it has. */
  run(run: Run & { at: number }, dress?: Dress): Observer & { eventCount: number } {
    if (run.at < this.#opened) this.#cast.add(run.cellId);
    const runId = `run-${this.random.hex()}`;
    const newId = this.random.uuid;
    const events = runEvents({ ...run, runId, newId });
    this.emit(dress ? events.map(dress) : events);
    return { cellId: run.cellId, runId, newId, eventCount: events.length };
  }

  playUntil(now: number): void {
    const due = this.#agenda.filter(({ at }) => at <= now).sort((a, b) => a.at - b.at);
    this.#agenda = this.#agenda.filter(({ at }) => at > now);
    for (const { act } of due) act();
  }
}
