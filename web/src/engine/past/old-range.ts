import type { Limits } from '../log/limits.ts';
import { type SeqRange, sizeOf } from '../log/ranges.ts';
import { seqAt } from '../log/segment.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import { Store } from '../state/store.ts';
import type { HistoryReader, Reading } from '../sync/history-reader.ts';
import { type Need, USUAL_SHARE } from './need.ts';
import type { OldRangeStatus } from './status.ts';

/** An unbroken part of the server's history, in a store of its own. */
export class OldRange {
  readonly store: Store;
  /** What may be shown. It is set once the server has been seen to be on the same stream. */
  ready: SeqRange | undefined;
  /** What has been fetched. It begins empty, just after the event that it is for. */
  readonly range: SeqRange;
  /** The share of the window's bytes at which it had to stop growing; 0 if it has not. */
  fullAt = 0;
  /** It has borrowed from the server's lists since it last grew. Until it first has grown, there is nothing to borrow for. */
  hasLists = true;

  constructor(anchor: number, limits: Limits) {
    this.store = new Store(limits);
    this.store.cursor = anchor;
    this.range = { from: anchor + 1, to: anchor };
  }

  /** Fetches outwards until it covers `wanted` or is full, and tells which share is done. */
  async grow(
    { wanted, share }: Pick<Need, 'wanted' | 'share'>,
    reader: HistoryReader,
    { signal, onFault }: Reading,
    progress: (share: number) => void,
  ): Promise<void> {
    const { store, range } = this;
    const before = { from: wanted.from, to: range.from - 1 };
    const after = { from: range.to + 1, to: wanted.to };
    let done = 0;
    const onProgress = (seqs: number): void => {
      done += seqs;
      progress(Math.min(1, done / (sizeOf(before) + sizeOf(after))));
    };
    const reading = { signal, onFault, onProgress };
    const hasRoom = (part: number): boolean => store.log.bytes <= store.limits.bytes * share * part;

    // What follows the event may take half of the room, and what leads up to it the rest.
    const isAfterWhole = await this.#growUp(after, reader, reading, () => hasRoom(1 / 2));
    // A run that is open at the end may have ended since.
    const later = { from: range.to + 1, to: Number.MAX_SAFE_INTEGER };
    store.setGaps(later, [later]);
    const isBeforeWhole = await this.#growDown(before, reader, reading, () => {
      // A short range waits to be shown until it is whole. A long one is shown as it comes.
      if (this.ready || share > USUAL_SHARE) this.ready = { ...range };
      onProgress(0);
      return hasRoom(1);
    });
    if (sizeOf(before) === 0) await reader.verify(reading);
    this.fullAt = isAfterWhole && isBeforeWhole ? 0 : share;
    this.ready = { ...range };
    this.hasLists = false;
  }

  /** Copies the listed cells and formations that may have existed then, so that they show as unknown. */
  borrowLists(loaded: Store, now: number): void {
    const { store, range } = this;
    const start = timeScaleOf(store.log, now).from;
    const formations = [...loaded.formations.entries.values()].flatMap(
      ({ listed, manifest, marks: [first] }) =>
        listed && !(first?.phase === 'pending' && first.seq > range.to) ? { ...listed, manifest } : [],
    );
    const cells = [...loaded.cells.entries.values()].flatMap(({ listed }) =>
      listed && (listed.startedAt ?? Infinity) < start && (listed.endedAt ?? Infinity) >= start ? listed : [],
    );
    this.hasLists = true;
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
      gaps: gaps.all
        .filter((gap) => gap.from <= range.to)
        .map((gap) => ({ ...gap, to: Math.min(gap.to, range.to) })),
    };
  }

  /** Gives whether there was room for it all. */
  async #growUp(
    part: SeqRange,
    reader: HistoryReader,
    reading: Reading,
    hasRoom: () => boolean,
  ): Promise<boolean> {
    const { store, range } = this;
    if (sizeOf(part) === 0) return true;
    await reader.oldestFirst(part, reading, (packed) => {
      store.fill({ from: range.to + 1, to: packed.columns.lastSeq }, packed);
      store.cursor = range.to = packed.columns.lastSeq;
      return hasRoom();
    });
    if (!hasRoom()) return false;
    this.#missing({ from: range.to + 1, to: part.to });
    store.cursor = range.to = part.to;
    return true;
  }

  async #growDown(
    part: SeqRange,
    reader: HistoryReader,
    reading: Reading,
    hasRoom: () => boolean,
  ): Promise<boolean> {
    const { store, range } = this;
    if (sizeOf(part) === 0) return true;
    for await (const batch of reader.newestFirst([part], reading)) {
      store.fill(batch.range, batch.packed);
      range.from = batch.range.from;
      if (!hasRoom()) return false;
    }
    this.#missing({ from: part.from, to: range.from - 1 });
    range.from = part.from;
    return true;
  }

  #missing(gap: SeqRange): void {
    if (sizeOf(gap) > 0) this.store.setGaps(gap, [gap]);
  }
}
