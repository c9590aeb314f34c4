import type { FormationsSnapshot } from '../../cellos/snapshots.ts';
import type { PackedSegment } from '../intake/packed-segment.ts';
import type { Envelope } from '../log/envelope.ts';
import type { SeqRange } from '../log/ranges.ts';
import { SEGMENT_BYTES } from '../log/segment-builder.ts';
import { Store } from '../state/store.ts';
import { Allowance } from './allowance.ts';
import type { Api } from './api.ts';
import { Backfill } from './backfill.ts';
import type { CellList } from './cell-list.ts';
import { isSameEvent, probeStream, type StreamProbe } from './continuity.ts';
import { type Batch, HistoryReader } from './history-reader.ts';
import { Loader } from './loader.ts';
import type { Host } from './ports.ts';
import type { ReplacedStreamIds } from './replaced-stream-ids.ts';
import { SnapshotLoader } from './snapshot-loader.ts';
import { PACES } from './timings.ts';

// When a time range needs evicted events, the whole replica is discarded and loaded afresh, but only if the loaded
// events take less than this share of the window.
const ROOMY_SHARE = 3 / 4;
const EVERY_SEQ = { from: 1, to: Number.MAX_SAFE_INTEGER };

export interface ReplicaHost extends Host {
  api: Api;
  replacedIds: ReplacedStreamIds;
  /** Tells the machine, unless the replica has been thrown away. */
  tell(event: 'changed' | 'replaced' | 'outgrown'): void;
}

/** Our copy of one server stream, with the loaders that complete it. It is discarded if the stream is replaced. */
export class Replica {
  readonly host: ReplicaHost;
  readonly store: Store;
  readonly reader: HistoryReader;
  /** Loads what came before the first snapshot. */
  readonly history: Backfill;
  /** Loads what the live socket jumped over. */
  readonly jumps: Loader;
  readonly snapshots: SnapshotLoader;

  constructor(host: ReplicaHost, formations: FormationsSnapshot, cells: Promise<CellList>) {
    const store = new Store({ ...host.limits });
    const allowance = new Allowance(PACES.jumps);
    store.cursor = formations.cursor;
    this.host = host;
    this.store = store;
    this.reader = new HistoryReader(host, store);
    this.history = new Backfill(store, this.reader);
    this.snapshots = new SnapshotLoader(host, store, formations, cells);
    this.jumps = new Loader(this.reader, {
      take: this.#fill,
      wait: (wish) => allowance.take(wish),
      areJumps: true,
    });
    this.jumps.held.add(EVERY_SEQ);
  }

  /** The cursor, or the `seq` just before the first range that `jumps` has yet to fetch. Older history is ignored. */
  get settledSeq(): number {
    return (this.jumps.missing[0]?.from ?? this.store.cursor + 1) - 1;
  }

  get isMending(): boolean {
    return this.jumps.missing.length > 0 || this.snapshots.isMending;
  }

  /** Starts the loading that has become due. Call this after any change. */
  update(isFollowing: boolean, mayLoadHistory: boolean): void {
    this.jumps.want(EVERY_SEQ);
    this.history.update(isFollowing, mayLoadHistory);
    if (isFollowing) this.snapshots.update(this.jumps.missing.length > 0);
  }

  /** Whether the segments continue from the cursor with no jump, as `accept` needs them to. */
  followsOn(segments: readonly PackedSegment[]): boolean {
    const { cursor } = this.store;
    const count = segments.reduce((sum, { columns }) => sum + columns.length, 0);
    return (
      segments[0]?.columns.firstSeq === cursor + 1 && segments.at(-1)?.columns.lastSeq === cursor + count
    );
  }

  /** Applies each new event once. Returns false if an event at or below the cursor is not loaded, or differs. */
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
   * Compares our newest event with the server's. It asks for a whole page, so that the same request also brings
   * a new store's first rows, and any events that a stalled socket has not delivered.
   */
  async probe(signal: AbortSignal): Promise<StreamProbe> {
    const { store, history } = this;
    const { cursor, limits } = store;
    const firstRows = Math.max(1, Math.min(Math.ceil(limits.pageEvents / 2), limits.recentEvents));
    const probe = await probeStream(this.host.api, store, limits.pageEvents, store.log.count ? 1 : firstRows);
    const { earlier, later, tail } = probe;
    signal.throwIfAborted();
    if (tail !== undefined && tail < store.cursor && store.log.count + store.gaps.all.length === 0) {
      // The snapshot's cursor is left over from a stream that has been recreated.
      store.cursor = tail;
      this.jumps.held.add(EVERY_SEQ);
      history.restartAtCursor();
      this.snapshots.request('recheck');
      return this.probe(signal);
    }
    this.#miss(history.begin(earlier));
    // Skip the page if the socket has delivered events meanwhile, since they were not compared with it.
    if (store.cursor === cursor) this.accept(later);
    this.#skipTo(tail ?? 0);
    return probe;
  }

  /** Takes the stream's last events at once, as if the socket had jumped to them. */
  async skipToEnd(end: number): Promise<void> {
    const { api, limits } = this.host;
    const since = Math.max(this.store.cursor, end - Math.ceil(limits.pageEvents / 2));
    this.accept((await api.events(since, limits.pageEvents)).events);
  }

  /** Asks for `events` more events of history, for the address's time range. 0 cancels such a load. */
  extendBy(events: number): void {
    const { loading, isWindowFull } = this.history.status();
    const { log, limits, evictedUpTo } = this.store;
    if (events === 0 && loading?.what === 'range') this.history.cancel();
    if (events === 0 || loading) return;
    // Evicted events cannot be put back. If there is room again, as after an `OldRange` is freed, reload the replica.
    const hasRoom =
      log.count + limits.segmentEvents < ROOMY_SHARE * limits.events &&
      log.bytes + SEGMENT_BYTES < ROOMY_SHARE * limits.bytes;
    if (!isWindowFull) this.history.loadMore(events);
    else if (evictedUpTo > 0 && hasRoom) queueMicrotask(() => this.host.tell('outgrown'));
  }

  /** Shrinks the window by what old ranges and searches hold, so that memory stays within one limit. */
  leaveRoomFor(others: readonly Store[]): void {
    const { store, host } = this;
    store.limits.events = others.reduce((room, { log }) => room - log.count, host.limits.events);
    store.limits.bytes = others.reduce((room, { log }) => room - log.bytes, host.limits.bytes);
    store.keepWindow();
  }

  readonly #fill = ({ range, packed }: Batch): boolean => {
    this.store.fill(range, packed);
    this.store.keepWindow();
    if (this.store.gaps.hasBetween(range.from - 1, range.to)) this.snapshots.request('gap');
    return true;
  };

  #skipTo(seq: number): void {
    const { store } = this;
    if (seq <= store.cursor) return;
    this.#miss({ from: store.cursor + 1, to: seq });
    store.log.seal();
    store.cursor = seq;
  }

  #miss(range: SeqRange | undefined): void {
    if (range && range.from <= range.to) this.jumps.held.remove(range);
  }
}
