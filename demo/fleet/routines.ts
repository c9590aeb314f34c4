import type { Run } from '../events.ts';
import { HISTORY_MINUTES, MINUTE, type Stage } from './stage.ts';
import { type Routine, TIMETABLE } from './timetable.ts';

/** The real supervisor lost the end of about one run in six, but seldom the event with the exit code. */
const LOSS_RATE = 0.17;
const LOST_EVENTS = [1, 1, 1, 1, 2, 2, 2, 3, 3, 4] as const;
const COPY_RATE = 0.01;

/** Runs the timetable, which is the bulk of the fleet, with the faults of the real supervisor's sink. */
export class Routines {
  readonly #stage: Stage;
  readonly #turns = new Map<Routine, number>();
  #serial = 0;

  constructor(stage: Stage) {
    this.#stage = stage;
  }

  stageHistory(): void {
    const stage = this.#stage;
    for (const routine of TIMETABLE) {
      for (let minutes = HISTORY_MINUTES; minutes > 0; minutes -= routine.everyMinutes) {
        this.#start(routine, stage.ago(minutes) + stage.random.between(0, MINUTE / 2), 1);
      }
    }
  }

  /** Starts one of the routines, and returns its number of events. A `pace` above 1 shortens it. */
  startAny(routines: readonly Routine[], at: number, pace: number): number {
    return this.#start(this.#stage.random.pick(routines), at, pace);
  }

  #start(routine: Routine, at: number, pace: number): number {
    const stage = this.#stage;
    const { random } = stage;
    const index = this.#turns.get(routine) ?? 0;
    this.#turns.set(routine, index + 1);
    const run = routine.run({
      index,
      serial: this.#serial++,
      minutesAgo: (stage.ago(0) - at) / MINUTE,
      random,
    });
    const durationMs = Math.ceil(random.between(routine.seconds[0] * 1000, routine.seconds[1] * 1000) / pace);
    const stageRun = (startsAt: number, lastsMs: number): number =>
      stage.run({ ...run, ...this.#sinkFaults(run), at: startsAt, durationMs: lastsMs }, routine.dress)
        .eventCount;
    const third = Math.ceil(durationMs / 3);
    return stageRun(at, durationMs) + (routine.isPaired ? stageRun(at + third, third) : 0);
  }

  #sinkFaults({ runId }: Run): { lostEvents: number; hasCopy: boolean } {
    const { random } = this.#stage;
    // A CI job keeps its end: its cell runs only once, and would stay in the snapshot for ever.
    const isLossy = runId === undefined && random.chance(LOSS_RATE);
    return { lostEvents: isLossy ? random.pick(LOST_EVENTS) : 0, hasCopy: random.chance(COPY_RATE) };
  }
}
