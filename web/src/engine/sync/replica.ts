import type { FormationsSnapshot } from '../../cellos/snapshots.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Envelope } from '../log/envelope.ts';
import type { Limits } from '../log/limits.ts';
import { missingIn } from '../log/ranges.ts';
import { SEGMENT_BYTES } from '../log/segment-builder.ts';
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

/** The window has room again if the loaded events take less than this share of it. */
const ROOMY_SHARE = 3 / 4;

export interface ReplicaHost {
  api: Api;
  ports: Ports;
  limits: Limits;
  replacedIds: ReplacedStreamIds;
  changed(): void;
  replaced(replica: Replica): void;
  /** Asks for a new replica of the same history. */
  renew(): void;
}

/** Our copy of one history of the server's, with the tasks that complete it. */
export class Replica {
  readonly store: Store;
  readonly history: Backfill;
  readonly holes: HoleFiller;
  readonly snapshots: SnapshotLoader;
  readonly reader: HistoryReader;
  readonly #host: ReplicaHost;
  readonly #stopping = new AbortController();

  constructor(host: ReplicaHost, { formations, cursor }: FormationsSnapshot) {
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
    context.list(formations, [], cursor);
    this.#host = host;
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

  /** Applies each new event once. Gives false if one that is not new differs from what is loaded. `segments` are all new. */
  accept(envelopes: readonly Envelope[], segments: readonly PackedSegment[] = []): boolean {
    const { store } = this;
    const { membershipVersion } = store.formations;
    let isConsistent = true;
    for (const packed of segments) {
      store.log.seal();
      store.adopt(packed);
      store.cursor = packed.columns.lastSeq;
    }
    for (const envelope of envelopes) {
      if (envelope.seq > store.cursor) {
        this.#skipTo(envelope.seq - 1);
        store.append(envelope);
      } else {
        const loaded = store.log.find(envelope.seq);
        isConsistent &&= loaded !== undefined && isSameEvent(loaded, envelope);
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
    const probe = await probeStream(this.#host.api, store, pageEvents, Math.max(1, lookBack));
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

  /** Takes the stream's last events at once. What lies between is a hole, which is filled newest first. */
  async showEnd(end: number): Promise<void> {
    const { pageEvents } = this.store.limits;
    this.accept((await this.#host.api.events(end - Math.ceil(pageEvents / 2), pageEvents)).events);
    this.#host.changed();
  }

  /** Events that have left cannot be put back, so room that an old range has given up takes a new replica. */
  regainRoom(): void {
    const { log, limits, evictedUpTo } = this.store;
    const hasRoom =
      log.count + limits.segmentEvents < ROOMY_SHARE * limits.events &&
      log.bytes + SEGMENT_BYTES < ROOMY_SHARE * limits.bytes;
    if (evictedUpTo > 0 && hasRoom && !this.stopped.aborted) this.#host.renew();
  }

  /** Events that are kept elsewhere count against the same window. */
  leaveRoomFor(logs: readonly { count: number; bytes: number }[]): void {
    const { store } = this;
    const events = logs.reduce((room, { count }) => room - count, this.#host.limits.events);
    const bytes = logs.reduce((room, log) => room - log.bytes, this.#host.limits.bytes);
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
