import type { Clock } from '../lib/clock.ts';
import { Pause } from '../lib/clock.ts';

/** Ages and durations move even when nothing happens. */
const IDLE_TICK_MS = 1000;
const LONGEST_TURN_MS = 30;
const FLOOD_EVENTS_PER_MS = 2;
const FLOOD_STEP_MS = 50;
const LONGEST_FLOOD_WAIT_MS = 1000;

/** How far the intake has got. */
export interface Intake {
  received: number;
  /** Changes with news that must not wait behind a flood, such as the stream's end or the list of cells. */
  stage: string;
}

/** Counts the engine's changes. The page pulls them at its own pace, so a slow or hidden page queues nothing up. */
export class Changes {
  revision = 1;
  readonly #clock: Clock;
  readonly #idle: Pause;
  #yieldedAt = 0;
  #floodMark = { received: 0, stage: '', at: 0 };

  constructor(clock: Clock) {
    this.#clock = clock;
    this.#idle = new Pause(clock);
  }

  tell(): void {
    this.revision++;
    this.#idle.skip();
  }

  /** Waits for a change, and then while events flood in: rows would be unreadable, and answers slow the intake. */
  async after(revision: number, intake: () => Intake): Promise<void> {
    const clock = this.#clock;
    if (revision === this.revision) await this.#idle.wait(IDLE_TICK_MS);
    for (const until = clock.now() + LONGEST_FLOOD_WAIT_MS; ; await new Pause(clock).wait(FLOOD_STEP_MS)) {
      const { received, stage, at } = this.#floodMark;
      this.#floodMark = { ...intake(), at: clock.now() };
      if (this.#floodMark.stage !== stage) return;
      const usual = Math.max(FLOOD_STEP_MS, clock.now() - at) * FLOOD_EVENTS_PER_MS;
      if (this.#floodMark.received - received <= usual || clock.now() >= until) return;
    }
  }

  /** Lets the stream and the page's questions in between the steps of a long task. */
  readonly yieldToEvents = async (): Promise<void> => {
    if (this.#clock.now() - this.#yieldedAt < LONGEST_TURN_MS) return;
    this.tell();
    await new Pause(this.#clock).wait(0);
    this.#yieldedAt = this.#clock.now();
  };
}
