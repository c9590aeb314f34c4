import { Pause, sleep } from '../lib/clock.ts';
import { MS } from './sync/timings.ts';

/** The page is refreshed this often even with no change, since ages and durations move. */
const IDLE_TICK_MS = 1000;
const FLOOD_EVENTS_PER_MS = 2;
const FLOOD_STEP_MS = 50;
const LONGEST_FLOOD_WAIT_MS = 1000;

/** Progress in receiving events, from which `Changes.after` detects a flood. */
export interface Intake {
  received: number;
  /** A key that changes at milestones, such as the first event or the cell list, which are shown even in a flood. */
  stage: string;
}

/** Counts the engine's changes. The page pulls at its own pace, so a slow or hidden page queues nothing. */
export class Changes {
  revision = 1;
  isFlooded = false;
  readonly #idle = new Pause();
  #yieldedAt = 0;
  #floodMark = { received: 0, stage: '', at: 0 };

  tell(): void {
    this.revision++;
    this.#idle.skip();
  }

  /** Waits for a change or the idle tick. In a flood it waits up to 1 s more, because answering slows the intake. */
  async after(revision: number, intake: () => Intake): Promise<void> {
    if (revision === this.revision) await this.#idle.wait(IDLE_TICK_MS);
    for (const until = Date.now() + LONGEST_FLOOD_WAIT_MS; ; await sleep(FLOOD_STEP_MS)) {
      const { received, stage, at } = this.#floodMark;
      this.#floodMark = { ...intake(), at: Date.now() };
      const usual = Math.max(FLOOD_STEP_MS, Date.now() - at) * FLOOD_EVENTS_PER_MS;
      this.isFlooded = this.#floodMark.received - received > usual;
      if (!this.isFlooded || this.#floodMark.stage !== stage || Date.now() >= until) return;
    }
  }

  /** Awaited between the steps of a long task, so that the stream and the page's questions get their turn. */
  readonly yieldToEvents = async (): Promise<void> => {
    if (Date.now() - this.#yieldedAt < MS.longestTurn) return;
    this.tell();
    await sleep(0);
    this.#yieldedAt = Date.now();
  };
}
