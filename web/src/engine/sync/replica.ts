import type { ListedCell } from '../../cellos/cell.ts';
import type { FormationsSnapshot } from '../../cellos/snapshots.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Limits } from '../log/limits.ts';
import { missingIn } from '../log/ranges.ts';
import { Store } from '../state/store.ts';
import type { Api } from './api.ts';
import { Backfill } from './backfill.ts';
import { isSameEvent, probeStream, type StreamProbe } from './continuity.ts';
import { HistoryReader } from './history-reader.ts';
import { HoleFiller } from './hole-filler.ts';
import type { Ports } from './ports.ts';
import type { ReplacedStreamIds } from './replaced-stream-ids.ts';
import { SnapshotLoader } from './snapshot-loader.ts';
import type { TaskContext } from './task-context.ts';

const LONGEST_QUIET_MS = 1000;
const CELLS_PER_QUIET_MS = 20;

export interface ReplicaHost {
  api: Api;
  ports: Ports;
  limits: Limits;
  replacedIds: ReplacedStreamIds;
  changed(): void;
  replaced(replica: Replica): void;
}

/** Our copy of one history of the server's, with the tasks that complete it. */
export class Replica {
  readonly store: Store;
  readonly history: Backfill;
  readonly holes: HoleFiller;
  readonly snapshots: SnapshotLoader;
  /** Background work waits until then, so that a large fleet's first rows come first. */
  readonly quietUntil: number;
  readonly reader: HistoryReader;
  readonly #api: Api;
  readonly #window: Limits;
  readonly #stopping = new AbortController();

  constructor(host: ReplicaHost, { formations, cursor }: FormationsSnapshot, cells: readonly ListedCell[]) {
    const store = new Store({ ...host.limits });
    store.cursor = cursor;
    // Hide a replaced stream's ids only if this whole stream will load, which restores any hidden by mistake.
    const replacedIds = cursor <= host.limits.recentEvents ? host.replacedIds : undefined;
    const { api, ports } = host;
    const replaced = (): void => host.replaced(this);
    this.reader = new HistoryReader({ api, ports, store, replaced });
    const context: TaskContext = {
      api,
      reader: this.reader,
      clock: ports.clock,
      store,
      list(listedFormations, listedCells, asOf) {
        store.formations.list(
          listedFormations.filter((formation) => !replacedIds?.hasFormation(formation)),
          asOf,
        );
        store.cells.list(
          listedCells.filter((cell) => !replacedIds?.hasCell(cell)),
          asOf,
        );
      },
      stopped: this.stopped,
      changed: host.changed,
      replaced,
      gapFound: () => this.snapshots.request('gap'),
    };
    context.list(formations, cells, cursor);
    this.quietUntil = ports.clock.now() + Math.min(LONGEST_QUIET_MS, cells.length / CELLS_PER_QUIET_MS);
    this.#api = api;
    this.#window = host.limits;
    this.store = store;
    this.history = new Backfill(context);
    this.holes = new HoleFiller(context);
    this.snapshots = new SnapshotLoader(context);
  }

  /** The `seq` up to which every event has been applied, or marked as a gap. */
  get settledSeq(): number {
    return (this.holes.open?.from ?? this.store.cursor + 1) - 1;
  }

  get isMending(): boolean {
    return this.holes.open !== undefined || this.snapshots.isMending;
  }

  /** Applies each new event once. Gives false if one that is not new differs from what is held. */
  accept(envelopes: readonly Envelope[]): boolean {
    const { store } = this;
    const { membershipVersion } = store.formations;
    let isConsistent = true;
    for (const envelope of envelopes) {
      if (envelope.seq > store.cursor) {
        this.#skipTo(envelope.seq - 1);
        store.append(envelope);
      } else {
        const held = store.log.find(envelope.seq);
        isConsistent &&= held !== undefined && isSameEvent(held, envelope);
      }
    }
    store.keepWindow();
    // Only the snapshot has a new formation's manifest.
    if (store.formations.membershipVersion !== membershipVersion) this.snapshots.request('formations');
    return isConsistent;
  }

  /**
   * Compares with the server, and steps over what it can no longer deliver. It asks for a whole page, so
   * that one request also tells how far the stream has gone on, and brings a new store its first rows.
   */
  async check(): Promise<StreamProbe> {
    const { store } = this;
    const { pageEvents, recentEvents } = store.limits;
    const lookBack = store.log.count === 0 ? Math.min(Math.ceil(pageEvents / 2), recentEvents) : 1;
    const probe = await probeStream(this.#api, store, pageEvents, Math.max(1, lookBack));
    const { anchor, earlier, tail } = probe;
    const [next] = probe.later;
    const isEmpty = store.log.count === 0;
    if (anchor && !store.log.upTo(anchor.seq) && store.evictedUpTo === 0) this.#begin(earlier);
    if (next && next.seq > store.cursor + 1) this.accept([next]);
    if (tail !== undefined && tail < store.cursor && isEmpty && store.gaps.all.length === 0) {
      // The snapshot's cursor is left over from a stream that has been recreated.
      store.cursor = tail;
      this.history.restartAtCursor();
      this.snapshots.request('recheck');
      return this.check();
    }
    if (tail !== undefined) this.#skipTo(tail);
    return probe;
  }

  /** Events that are kept elsewhere count against the same window. */
  leaveRoomFor(logs: readonly { count: number; bytes: number }[]): void {
    const { store } = this;
    const events = logs.reduce((room, { count }) => room - count, this.#window.events);
    const bytes = logs.reduce((room, log) => room - log.bytes, this.#window.bytes);
    if (events === store.limits.events && bytes === store.limits.bytes) return;
    Object.assign(store.limits, { events, bytes });
    store.keepWindow();
  }

  get stopped(): AbortSignal {
    return this.#stopping.signal;
  }

  stop(): void {
    this.#stopping.abort();
  }

  #begin(events: readonly Envelope[]): void {
    const seqs = events.map(({ seq }) => seq);
    const range = { from: Math.min(...seqs), to: Math.max(...seqs) };
    this.store.insert(events);
    this.store.setGaps(range, missingIn(range, seqs));
    this.store.keepWindow();
  }

  #skipTo(seq: number): void {
    const { store } = this;
    if (seq <= store.cursor) return;
    const hole = { from: store.cursor + 1, to: seq };
    store.log.seal();
    store.cursor = seq;
    this.holes.add(hole);
  }
}
