import type { Cellos } from '../cellos.ts';
import { type CloudEvent, wireText } from '../cloud-event.ts';
import { DEFAULT_RUN_ID, type Run, runEvents } from '../events.ts';
import type { Observer } from '../network-events.ts';
import { hashesOf } from '../spec-hashes.ts';
import type { Random } from './random.ts';

export const MINUTE = 60_000;
export const HISTORY_MINUTES = 6 * 60;

/** A run as it reaches the stream. */
export interface StagedRun extends Run {
  at: number;
  /** How many of its last events the supervisor exits without sending. */
  lostEvents?: number;
  /** The broker stores one of its events twice. */
  hasCopy?: boolean;
}

/** Changes each event of a run on its way to the stream, as by signing it or naming a principal. */
export type Dress = (event: CloudEvent) => CloudEvent;

/** The demo's schedule: scenarios add timed actions, and `playUntil` runs those that are due. */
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
    for (const event of events)
      this.schedule(Date.parse(event.time), () => this.cellos.publish(wireText(event)));
  }

  /** Schedules a run, and returns what its network events need and how many events it has. */
  run(run: StagedRun, dress?: Dress): Observer & { eventCount: number } {
    if (run.at < this.#opened) this.#cast.add(run.cellId);
    const { random } = this;
    const { cellId, runId = DEFAULT_RUN_ID, lostEvents = 0 } = run;
    const newId = random.uuid;
    const events = runEvents({ ...run, newId, stepMs: () => 0.15 + random.fraction() * 0.8 });
    events.length -= lostEvents;
    if (run.hasCopy) {
      const index = random.between(0, events.length);
      events.splice(index, 0, ...events.slice(index, index + 1));
    }
    this.emit(dress ? events.map(dress) : events);
    return { cellId, runId, newId, policyDigest: hashesOf(run).parsed, eventCount: events.length };
  }

  playUntil(now: number): void {
    const due = this.#agenda.filter(({ at }) => at <= now).sort((a, b) => a.at - b.at);
    this.#agenda = this.#agenda.filter(({ at }) => at > now);
    for (const { act } of due) act();
  }
}
