import { Cellos } from '../cellos.ts';
import { stageAuthority } from './authority.ts';
import { type Service, stageFormations } from './formations.ts';
import { stageConnection, stageNetwork } from './network.ts';
import { stagePipelines } from './pipelines.ts';
import { Random } from './random.ts';
import { Routines } from './routines.ts';
import { HISTORY_MINUTES, Stage } from './stage.ts';
import { ONE_OFFS, TIMETABLE } from './timetable.ts';
import { stageTroubles } from './troubles.ts';

export const NATURAL_RATE = 2;
/** The formations, whose services make the connections, begin this long ago. */
const SERVICE_MINUTES = 60;
const CONNECTIONS_IN_HISTORY = 300;
/** After a sleep or a stall the fleet carries on from the present, and does not make up for lost time. */
const MAX_CATCH_UP_MS = 1000;
/** How many live events are kept on top of the history's number. */
const RETAINED_EVENTS = 100_000;

export interface FleetOptions {
  /** Cells in the history. The scripted cells are always there; one-off jobs make up the rest. */
  cells: number;
  /** Live events a second, on average. */
  rate: number;
  seed: number;
}

/** Hours of history ending at `now`, which go on whenever `advance` is called. */
export class Fleet {
  readonly cellos: Cellos;
  readonly #stage: Stage;
  readonly #routines: Routines;
  readonly #services: Service[];
  readonly #rate: number;
  readonly #retained: number;
  #nextAt: number;
  #trimAt: number;

  constructor({ cells, rate, seed }: FleetOptions, now: number) {
    const random = new Random(seed);
    this.cellos = new Cellos(random.uuid);
    const stage = new Stage(this.cellos, random, now);
    this.#stage = stage;
    this.#services = stageFormations(stage);
    this.#routines = new Routines(stage);
    this.#routines.stageHistory();
    stagePipelines(stage);
    stageTroubles(stage);
    stageAuthority(stage);
    stageNetwork(stage, this.#services);

    const moments = (count: number, minutes: number): number[] =>
      Array.from({ length: count }, () => random.between(stage.ago(minutes), now)).sort((a, b) => a - b);
    for (const at of moments(cells - stage.cellsInHistory, HISTORY_MINUTES))
      this.#routines.startAny(ONE_OFFS, at, 1);
    for (const at of moments(CONNECTIONS_IN_HISTORY, SERVICE_MINUTES))
      stageConnection(stage, this.#services, at);
    stage.playUntil(now);

    this.#rate = rate;
    this.#nextAt = now;
    this.#retained = this.cellos.stream.lastSeq + RETAINED_EVENTS;
    this.#trimAt = this.#retained;
  }

  advance(now: number): void {
    this.#nextAt = Math.max(this.#nextAt, now - MAX_CATCH_UP_MS);
    // Faster fleets run shorter jobs, so the rate is reached at once and few are in flight.
    const pace = Math.max(1, this.#rate / NATURAL_RATE);
    while (this.#nextAt <= now) {
      const events = this.#startSomething(Math.floor(this.#nextAt), pace);
      this.#nextAt += (events * 1000) / this.#rate;
    }
    this.#stage.playUntil(now);
    if (this.cellos.stream.lastSeq >= this.#trimAt) this.#forgetOldest();
  }

  /** Starts a connection, a routine or a job, and returns its number of events. */
  #startSomething(at: number, pace: number): number {
    const { random } = this.#stage;
    if (random.chance(0.6)) return stageConnection(this.#stage, this.#services, at);
    return this.#routines.startAny(random.chance(0.9) ? TIMETABLE : ONE_OFFS, at, pace);
  }

  /** Unlike the real server, the demo also forgets the cells that ended before its oldest event. */
  #forgetOldest(): void {
    const { stream, projection } = this.cellos;
    stream.trim(stream.lastSeq - this.#retained);
    projection.forgetCellsEndedBefore(stream.lastSeq - this.#retained);
    this.#trimAt = stream.lastSeq + RETAINED_EVENTS / 10;
  }
}
