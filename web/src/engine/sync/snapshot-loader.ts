import { verifyPage } from './continuity.ts';
import { HistoryReplaced } from './fault.ts';
import { Pause } from './ports.ts';
import type { TaskContext } from './task-context.ts';

const BETWEEN_MS = 250;
const RETRY_MS = 1000;

/**
 * `formations` brings new manifests; the others read the cells too. The state is in doubt until a
 * `gap` reload is done. `recheck` makes sure that the first snapshots were of this history.
 */
export type Reload = 'formations' | 'all' | 'gap' | 'recheck';

/** A server never takes anything off its lists. */
function hasLost(
  known: ReadonlyMap<string, { id: string; listed: unknown }>,
  listedNow: readonly { id: string }[],
): boolean {
  const ids = new Set(listedNow.map(({ id }) => id));
  return [...known.values()].some(({ id, listed }) => listed && !ids.has(id));
}

/** Reloads the snapshots behind the stream, one reload at a time however many are asked for. */
export class SnapshotLoader {
  readonly #context: TaskContext;
  #wanted = new Set<Reload>();
  #running: Set<Reload> | undefined;

  constructor(context: TaskContext) {
    this.#context = context;
  }

  get isMending(): boolean {
    return this.#wanted.has('gap') || this.#running?.has('gap') === true;
  }

  request(reload: Reload): void {
    this.#wanted.add(reload);
    if (!this.#running) void this.#run();
  }

  async #run(): Promise<void> {
    while (this.#wanted.size > 0 && !this.#context.isStopped()) {
      const running = this.#wanted;
      this.#running = running;
      this.#wanted = new Set();
      try {
        await this.#load(
          [...running].some((reload) => reload !== 'formations'),
          running.has('recheck'),
        );
      } catch (error) {
        for (const reload of running) this.#wanted.add(reload);
        this.#context.failed(error);
        await new Pause(this.#context.clock).wait(RETRY_MS);
      }
      running.clear();
      this.#context.changed();
      await new Pause(this.#context.clock).wait(BETWEEN_MS);
    }
    this.#running = undefined;
  }

  async #load(withCells: boolean, isRecheck: boolean): Promise<void> {
    const { api, store } = this.#context;
    const askedAt = store.cursor;
    const { formations, cursor } = await api.formations();
    const cells = withCells ? await api.cells() : [];
    await verifyPage(api, store, []);
    if (isRecheck && (hasLost(store.formations.entries, formations) || hasLost(store.cells.entries, cells))) {
      throw new HistoryReplaced();
    }
    // The server's cursor never goes down, even when its stream is recreated under it.
    this.#context.list(formations, cells, Math.min(cursor, askedAt));
    if (withCells) store.trimCells();
  }
}
