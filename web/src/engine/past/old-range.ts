import type { Limits } from '../log/limits.ts';
import { partsWithin, type SeqRange, sizeOf, totalOf } from '../log/ranges.ts';
import { seqAt } from '../log/segment.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import { Store } from '../state/store.ts';
import type { Batch, HistoryReader } from '../sync/history-reader.ts';
import { Loader } from '../sync/loader.ts';
import { covers, includes, type Need, USUAL_SHARE } from './need.ts';
import type { OldRangeStatus, PastStatus } from './status.ts';

/** An unbroken part of the server's history around one event, in a store of its own. */
export class OldRange {
  readonly store: Store;
  /** The part that may be shown. It is first set when a fetch ends, or as events arrive if `share` > `USUAL_SHARE`. */
  ready: SeqRange | undefined;
  /** What is being fetched, if anything is. */
  need: Need | undefined;
  /** The `share` at which the last fetch ran out of bytes, or 0. Only a need with a larger share can grow the range. */
  fullAt = 0;
  /** A fetch has ended since `copyLists` was last called, so that must be called again. */
  needsLists = false;
  readonly #anchor: number;
  readonly #loader: Loader;

  constructor(anchor: number, reader: HistoryReader, limits: Limits) {
    const later = { from: anchor + 1, to: Number.MAX_SAFE_INTEGER };
    this.#anchor = anchor;
    this.#loader = new Loader(reader, { take: this.#take });
    this.store = new Store(limits);
    // Events after the anchor count as a gap until they are fetched, since they may hold the end of an open run.
    this.store.setGaps(later, [later]);
  }

  /** What has been fetched without a break. It is empty until that includes the anchor. */
  get range(): SeqRange {
    return this.#loader.held.at(this.#anchor) ?? { from: this.#anchor + 1, to: this.#anchor };
  }

  get fetching(): PastStatus['fetching'] {
    const { missing, inHand, fault } = this.#loader;
    const toCome = Math.max(0, totalOf(missing) - inHand);
    return this.need && { share: 1 - toCome / sizeOf(this.need.wanted), fault };
  }

  meets({ anchor, least, share }: Need): boolean {
    const { ready, fullAt } = this;
    return ready !== undefined && (fullAt >= share ? includes(ready, anchor) : covers(ready, least));
  }

  stop(): void {
    this.need = undefined;
    this.#loader.want(undefined);
  }

  /** Fetches until the need's wanted range is covered or its share is used up. Call again after each change. */
  fetch(need: Need): void {
    const { range, store } = this;
    const { wanted, share } = need;
    const used = store.log.bytes / (store.limits.bytes * share);
    // The range stops growing forwards at half of its byte budget, which leaves the rest for earlier events.
    const to = used <= 1 / 2 ? wanted.to : Math.min(wanted.to, range.to);
    this.#loader.want(used <= 1 || sizeOf(range) === 0 ? { from: wanted.from, to } : undefined);
    const isDone = this.#loader.missing.length === 0;
    if (sizeOf(range) > 0 && (isDone || this.ready || share > USUAL_SHARE)) this.ready = range;
    this.need = isDone ? undefined : need;
    if (!isDone) return;
    this.fullAt = covers(range, wanted) ? 0 : share;
    this.needsLists = true;
  }

  /** Copies the listed cells and formations that may have existed during this range, so that they show as unknown. */
  copyLists(loaded: Store, now: number): void {
    const { store, range } = this;
    const start = timeScaleOf(store.log, now).from;
    const formations = [...loaded.formations.entries.values()].flatMap(
      ({ listed, manifest, marks: [first] }) =>
        listed && !(first?.phase === 'pending' && first.seq > range.to) ? { ...listed, manifest } : [],
    );
    const cells = [...loaded.cells.entries.values()].flatMap(({ listed }) =>
      listed && (listed.startedAt ?? Infinity) < start && (listed.endedAt ?? Infinity) >= start ? listed : [],
    );
    this.needsLists = false;
    store.formations.list(formations, 0);
    store.cells.list(cells, 0);
  }

  status(now: number): OldRangeStatus {
    const { log, gaps } = this.store;
    const { from, to } = timeScaleOf(log, now);
    const first = log.first();
    const { range } = this;
    return {
      first: { seq: first ? seqAt(first) : range.from, time: from <= to ? from : undefined },
      last: { seq: range.to, time: from <= to ? to : undefined },
      events: log.count,
      gaps: partsWithin(gaps.all, range),
    };
  }

  readonly #take = ({ range, packed }: Batch): boolean => {
    this.store.fill(range, packed);
    this.store.cursor = Math.max(this.store.cursor, range.to);
    return true;
  };
}
