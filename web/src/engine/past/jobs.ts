import { type FaultReport, reportOf } from '../sync/fault.ts';
import type { Reading } from '../sync/history-reader.ts';

export interface Job {
  run(reading: Reading): Promise<void>;
  /** A job that is no longer wanted is aborted. */
  isWanted(): boolean;
}

export interface JobsHost {
  /** Aborted when the history is thrown away. */
  stopped: AbortSignal | undefined;
  changed(): void;
}

/** Runs whatever job is due, one at a time, until none is. */
export class Jobs {
  fault: FaultReport | undefined;
  readonly #host: JobsHost;
  readonly #due: () => Job | undefined;
  #current: { job: Job; aborting: AbortController } | undefined;

  constructor(host: JobsHost, due: () => Job | undefined) {
    this.#host = host;
    this.#due = due;
    host.stopped?.addEventListener('abort', () => this.update());
  }

  /** Call this whenever what is due may have changed. */
  update(): void {
    const current = this.#current;
    const isStopped = this.#host.stopped?.aborted;
    const job = current || isStopped ? undefined : this.#due();
    if (job) void this.#run(job);
    else if (current && (isStopped || !current.job.isWanted())) current.aborting.abort();
  }

  async #run(job: Job): Promise<void> {
    const aborting = new AbortController();
    const { signal } = aborting;
    const onFault = (fault: FaultReport | undefined): void => {
      if (!signal.aborted) this.fault = fault;
      this.#host.changed();
    };
    this.#current = { job, aborting };
    // The reader outlasts every fault of the server's, so a job that throws would only throw again.
    await new Promise((end) => {
      signal.addEventListener('abort', end);
      job.run({ signal, onFault }).then(end, (error: unknown) => onFault(reportOf(error)));
    });
    aborting.abort();
    this.#current = this.fault = undefined;
    this.update();
    this.#host.changed();
  }
}
