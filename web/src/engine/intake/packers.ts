import { type Remote, wrap } from 'comlink';
import type { HelperWorker } from '../../lib/helper-worker.ts';
import { TASKS } from './packing.ts';

type Tasks = typeof TASKS;

interface Helper extends HelperWorker {
  remote: Remote<Tasks & { isReady(): boolean }>;
  isReady: boolean;
  tasks: number;
  idleTimer?: ReturnType<typeof setTimeout>;
}

/** A helper that has had no task for this long is ended, which gives its memory back. */
const IDLE_MS = 3000;

/** Runs tasks in a pool of workers that grows and shrinks with the work, or in this thread while none is ready. */
export class Packers {
  readonly #size: number;
  readonly #start: (() => HelperWorker) | undefined;
  readonly #helpers = new Set<Helper>();
  #askedAt = -Infinity;

  constructor(start?: () => HelperWorker, size = 0) {
    this.#start = start;
    this.#size = size;
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    ...args: Parameters<Tasks[Name]>
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    type Task = (...args: Parameters<Tasks[Name]>) => Promise<Awaited<ReturnType<Tasks[Name]>>>;
    const helper = this.#leastBusy();
    if (helper) {
      this.#count(helper, 1);
      const work = Promise.resolve((helper.remote[name] as unknown as Task)(...args));
      const done = await Promise.race([work.then((result) => ({ result })), helper.death]).finally(() =>
        this.#count(helper, -1),
      );
      if (done) return done.result;
    }
    return (TASKS[name] as unknown as Task)(...args);
  }

  /** Whether a task would begin at once in another thread. Asking may start a helper, as a task would. */
  hasIdleHelper(): boolean {
    return this.#leastBusy()?.tasks === 0;
  }

  /**
   * The ready helper with the fewest tasks, if any. If none is idle and the pool has room, it also starts a helper,
   * but only when tasks come within IDLE_MS of each other: a lone task would be done before the helper was ready.
   */
  #leastBusy(): Helper | undefined {
    const [helper] = [...this.#helpers].filter(({ isReady }) => isReady).sort((a, b) => a.tasks - b.tasks);
    const needsHelp = helper?.tasks !== 0 && Date.now() - this.#askedAt < IDLE_MS;
    if (needsHelp && this.#start && this.#helpers.size < this.#size) void this.#employ(this.#start());
    this.#askedAt = Date.now();
    return helper;
  }

  async #employ(worker: HelperWorker): Promise<void> {
    const helper: Helper = { ...worker, remote: wrap(worker.port), isReady: false, tasks: 0 };
    this.#helpers.add(helper);
    helper.isReady = (await Promise.race([helper.remote.isReady(), worker.death])) === true;
    this.#count(helper, 0);
    await worker.death;
    helper.isReady = false;
  }

  /** Adds to a helper's number of tasks, and starts its idle timer if that leaves it none. */
  #count(helper: Helper, tasks: number): void {
    helper.tasks += tasks;
    clearTimeout(helper.idleTimer);
    if (helper.tasks > 0) return;
    helper.idleTimer = setTimeout(() => {
      this.#helpers.delete(helper);
      helper.stop();
    }, IDLE_MS);
  }
}
