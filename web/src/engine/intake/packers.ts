import { type Remote, wrap } from 'comlink';
import type { HelperWorker } from '../../lib/helper-worker.ts';
import { TASKS } from './tasks.ts';

type Tasks = typeof TASKS;

interface Helper extends HelperWorker {
  remote: Remote<Tasks & { isReady(): boolean }>;
  isReady: boolean;
  tasks: number;
}

/** Workers start only at the second task, since a single task is done before a worker would be ready. */
const TASKS_BEFORE_HELP = 2;
const IDLE_MS = 3000;

/** Runs tasks in a pool of workers, or in this thread until the pool has started, or if it cannot start. */
export class Packers {
  readonly size: number;
  readonly #start: (() => HelperWorker) | undefined;
  #helpers: Helper[] = [];
  #tasks = 0;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(start?: () => HelperWorker, size = 0) {
    this.#start = start;
    this.size = size;
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    type Task = (...args: Parameters<Tasks[Name]>) => Promise<Awaited<ReturnType<Tasks[Name]>>>;
    const helper = this.#leastBusy();
    if (helper) {
      helper.tasks++;
      const work = Promise.resolve((helper.remote[name] as unknown as Task)(...args));
      const done = await Promise.race([work.then((result) => ({ result })), helper.death]).finally(
        () => helper.tasks--,
      );
      if (done) return done.result;
    }
    return (TASKS[name] as unknown as Task)(...args);
  }

  /** Whether a worker is free for a task, with a core left over for the caller's own work. */
  hasSpareWorker(): boolean {
    const tasks = this.#helpers.reduce((sum, helper) => sum + helper.tasks, 0);
    return this.#leastBusy() !== undefined && tasks < 2 * (this.size - 1);
  }

  #leastBusy(): Helper | undefined {
    const start = this.#start;
    if (!start) return undefined;
    this.#tasks++;
    if (this.#tasks === TASKS_BEFORE_HELP)
      this.#helpers = Array.from({ length: this.size }, () => helperOf(start()));
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setTimeout(this.#dismiss, IDLE_MS);
    return this.#helpers.filter(({ isReady }) => isReady).sort((a, b) => a.tasks - b.tasks)[0];
  }

  readonly #dismiss = (): void => {
    if (this.#helpers.some(({ tasks }) => tasks > 0)) {
      this.#idleTimer = setTimeout(this.#dismiss, IDLE_MS);
      return;
    }
    for (const helper of this.#helpers) helper.stop();
    this.#helpers = [];
    this.#tasks = 0;
  };
}

function helperOf(worker: HelperWorker): Helper {
  const { port, death } = worker;
  const helper: Helper = { ...worker, remote: wrap(port), isReady: false, tasks: 0 };
  void Promise.race([helper.remote.isReady(), death]).then((isReady) => {
    helper.isReady = isReady === true;
  });
  void death.then(() => {
    helper.isReady = false;
  });
  return helper;
}
