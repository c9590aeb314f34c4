import { type FaultReport, reportOf } from '../sync/fault.ts';
import { type Clock, Pause } from '../sync/ports.ts';

const RETRY_MS = 2000;

export interface Job {
  run(signal: AbortSignal): Promise<void>;
  /** A job that is no longer wanted is aborted. */
  isWanted(): boolean;
}

export interface JobsHost {
  clock: Clock;
  /** Aborted when the history is thrown away. */
  stopped: AbortSignal | undefined;
  changed(): void;
  failed(error: unknown): void;
}

/** Runs whatever job is due, one at a time, until none is. After a failure it waits and asks again. */
export class Jobs {
  fault: FaultReport | undefined;
  readonly #host: JobsHost;
  readonly #due: () => Job | undefined;
  readonly #pause: Pause;
  #current: { job: Job; aborting: AbortController } | undefined;

  constructor(host: JobsHost, due: () => Job | undefined) {
    this.#host = host;
    this.#due = due;
    this.#pause = new Pause(host.clock);
    host.stopped?.addEventListener('abort', () => this.update());
  }

  /** Call this whenever what is due may have changed. */
  update(): void {
    const current = this.#current;
    const isStopped = this.#host.stopped?.aborted;
    const job = current || isStopped ? undefined : this.#due();
    if (job) void this.#run(job);
    else if (!current) this.fault = undefined;
    else if (isStopped || !current.job.isWanted()) {
      current.aborting.abort();
      this.#pause.skip();
    }
  }

  async #run(job: Job): Promise<void> {
    const aborting = new AbortController();
    const { signal } = aborting;
    this.#current = { job, aborting };
    try {
      // An aborted job may still be waiting for a page, and the next must not wait with it.
      await Promise.race([job.run(signal), new Promise((end) => signal.addEventListener('abort', end))]);
      this.fault = undefined;
    } catch (error) {
      if (!signal.aborted) await this.#rest(error);
    }
    aborting.abort();
    this.#current = undefined;
    this.update();
    this.#host.changed();
  }

  async #rest(error: unknown): Promise<void> {
    const rest = this.#pause.wait(RETRY_MS);
    this.fault = reportOf(error);
    this.#host.failed(error);
    this.#host.changed();
    await rest;
  }
}
