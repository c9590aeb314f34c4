import type { ListedFormation } from '../../cellos/formation.ts';
import type { FormationsSnapshot } from '../../cellos/snapshots.ts';
import { sleep } from '../../lib/clock.ts';
import type { Store } from '../state/store.ts';
import type { CellList } from './cell-list.ts';
import { verifyStream } from './continuity.ts';
import { HistoryReplaced } from './fault.ts';
import type { ReplicaHost } from './replica.ts';
import { MS } from './timings.ts';

/** A stream of more events than this may have so many cells that the first rows should not wait for their list. */
const SHORT_STREAM = 100_000;

/**
 * Why the lists are read again. `formations` reads only that list, for new manifests. The others read the cells too:
 * `all` after a reconnection, `gap` after a gap, and `recheck` to confirm that the first lists were of this stream.
 */
type Reload = 'formations' | 'all' | 'gap' | 'recheck';

/** Requests a new replica's list of cells. Resolves once the replica may be shown, which can be before the list. */
export async function firstCells(
  { api, limits }: ReplicaHost,
  cursor: number,
  replacesAnother: boolean,
): Promise<{ cells: Promise<CellList> }> {
  const list = (): Promise<CellList> => api.cells({ most: limits.cells, isKnown: () => false });
  if (cursor > SHORT_STREAM && !replacesAnother) return { cells: sleep(MS.listDelay).then(list) };
  const cells = list();
  // The old replica stays on the page until the new one has its cells.
  await (replacesAnother ? cells : Promise.race([cells, sleep(MS.listGrace)]));
  return { cells };
}

/** How many items have left the server's list. A server removes none until it restarts. */
function countLost(
  known: ReadonlyMap<string, { id: string; listed: unknown }>,
  listedNow: readonly { id: string }[],
): number {
  const ids = new Set(listedNow.map(({ id }) => id));
  return [...known.values()].filter(({ id, listed }) => listed && !ids.has(id)).length;
}

/** Puts the server's lists into a store, one reload at a time however many are asked for. */
export class SnapshotLoader {
  /** The server's list of cells has yet to come for the first time. */
  isListing = true;
  readonly #host: ReplicaHost;
  readonly #store: Store;
  /** Whether to hide a replaced stream's ids. Only if all events will load, as they restore any hidden by mistake. */
  readonly #hidesReplaced: boolean;
  #wanted = new Set<Reload>();
  #running: Set<Reload> | undefined = new Set();
  #lostFormations = 0;

  constructor(
    host: ReplicaHost,
    store: Store,
    { formations, cursor }: FormationsSnapshot,
    cells: Promise<CellList>,
  ) {
    this.#host = host;
    this.#store = store;
    this.#hidesReplaced = cursor <= host.limits.recentEvents;
    this.#list(formations, undefined, cursor);
    void this.#run(['all'], async () => this.#list([], await cells, cursor));
  }

  get isMending(): boolean {
    return this.#wanted.has('gap') || this.#running?.has('gap') === true;
  }

  request(reload: Reload): void {
    this.#wanted.add(reload);
  }

  /** Starts the requested reloads. A lone `all` waits while events are missing, as a gap would need another reload. */
  update(areEventsMissing: boolean): void {
    const wanted = this.#wanted;
    const isDeferred = areEventsMissing && wanted.size === 1 && wanted.has('all');
    if (this.#running || wanted.size === 0 || isDeferred) return;
    this.#running = wanted;
    this.#wanted = new Set();
    void this.#run([...wanted], () =>
      this.#load(wanted.size > 1 || !wanted.has('formations'), wanted.has('recheck')),
    );
  }

  async #run(reloads: readonly Reload[], load: () => Promise<void>): Promise<void> {
    const { tell } = this.#host;
    try {
      await load();
    } catch (error) {
      for (const reload of reloads) this.#wanted.add(reload);
      if (error instanceof HistoryReplaced) tell('replaced');
      await sleep(MS.retry.first);
    }
    this.#running?.clear();
    tell('changed');
    await sleep(MS.betweenReloads);
    this.#running = undefined;
    tell('changed');
  }

  async #load(withCells: boolean, isRecheck: boolean): Promise<void> {
    const [{ api }, store] = [this.#host, this.#store];
    const askedAt = store.cursor;
    const { formations, cursor } = await api.formations();
    const isKnown = (id: string): boolean => store.cells.isListed(id);
    const list = withCells ? await api.cells({ most: store.limits.cells, isKnown }) : undefined;
    const lostFormations = countLost(store.formations.entries, formations);
    const lostCells = list ? countLost(store.cells.entries, list.cells) : 0;
    if (isRecheck && lostFormations + lostCells > 0) throw new HistoryReplaced();
    // Verifying costs the broker a consumer, so it is done only when these may be the lists of a new stream.
    if (cursor < askedAt || lostCells > 0 || lostFormations > this.#lostFormations)
      await verifyStream(api, store);
    this.#lostFormations = lostFormations;
    // Our cursor caps the server's, which is too high after the stream is recreated, since it never goes down.
    this.#list(formations, list, Math.min(cursor, askedAt));
  }

  #list(formations: readonly ListedFormation[], list: CellList | undefined, asOf: number): void {
    const store = this.#store;
    const replaced = this.#hidesReplaced ? this.#host.replacedIds : undefined;
    store.formations.list(
      formations.filter((formation) => !replaced?.hasFormation(formation)),
      asOf,
    );
    store.cells.list(list?.cells.filter((cell) => !replaced?.hasCell(cell)) ?? [], asOf);
    if (!list) return;
    this.isListing = false;
    store.cells.dropped += list.leftOut;
    store.trimCells();
  }
}
