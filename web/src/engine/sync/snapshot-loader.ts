import type { ListedFormation } from '../../cellos/formation.ts';
import { Pause } from '../../lib/clock.ts';
import type { CellList } from './cell-list.ts';
import { verifyStream } from './continuity.ts';
import { HistoryReplaced } from './fault.ts';
import type { TaskContext } from './task-context.ts';

const BETWEEN_MS = 250;
const RETRY_MS = 1000;

/**
 * `formations` brings new manifests; the others read the cells too. The state is in doubt until a
 * `gap` reload is done. `recheck` makes sure that the first snapshots were of this history.
 */
export type Reload = 'formations' | 'all' | 'gap' | 'recheck';

/** A server takes nothing off its lists until it restarts. */
function countLost(
  known: ReadonlyMap<string, { id: string; listed: unknown }>,
  listedNow: readonly { id: string }[],
): number {
  const ids = new Set(listedNow.map(({ id }) => id));
  return [...known.values()].filter(({ id, listed }) => listed && !ids.has(id)).length;
}

/** Reloads the snapshots behind the stream, one reload at a time however many are asked for. */
export class SnapshotLoader {
  /** The server's list of cells has yet to come for the first time. */
  isListing = true;
  readonly #context: TaskContext;
  #wanted = new Set<Reload>();
  #running: Set<Reload> | undefined;
  #lostFormations = 0;

  constructor(context: TaskContext) {
    this.#context = context;
  }

  get isMending(): boolean {
    return this.#wanted.has('gap') || this.#running?.has('gap') === true;
  }

  /** Takes the first list of cells, which is of `cursor` or later. Reloads wait for it. */
  async takeFirst(coming: Promise<CellList>, cursor: number): Promise<void> {
    this.#running = new Set();
    await coming.then(
      (list) => this.#list([], list, cursor),
      () => this.#wanted.add('all'),
    );
    this.#context.changed();
    void this.#run();
  }

  request(reload: Reload): void {
    this.#wanted.add(reload);
    if (!this.#running) void this.#run();
  }

  async #run(): Promise<void> {
    while (this.#wanted.size > 0 && !this.#context.stopped.aborted) {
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
        if (error instanceof HistoryReplaced) this.#context.replaced();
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
    const isKnown = (id: string): boolean => store.cells.isListed(id);
    const list = withCells ? await api.cells({ most: store.limits.cells, isKnown }) : undefined;
    const lostFormations = countLost(store.formations.entries, formations);
    const lostCells = list ? countLost(store.cells.entries, list.cells) : 0;
    if (isRecheck && lostFormations + lostCells > 0) throw new HistoryReplaced();
    // Asking costs the broker a consumer, so it is done only when these may be the lists of a new stream.
    if (cursor < askedAt || lostCells > 0 || lostFormations > this.#lostFormations)
      await verifyStream(api, store);
    this.#lostFormations = lostFormations;
    // The server's cursor never goes down, even when its stream is recreated under it.
    this.#list(formations, list, Math.min(cursor, askedAt));
  }

  #list(formations: readonly ListedFormation[], list: CellList | undefined, asOf: number): void {
    const { store } = this.#context;
    this.#context.list(formations, list?.cells ?? [], asOf);
    if (!list) return;
    this.isListing = false;
    store.cells.dropped += list.leftOut;
    store.trimCells();
  }
}
