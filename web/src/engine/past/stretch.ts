import type { Envelope } from '../envelope.ts';
import type { Limits } from '../limits.ts';
import { seqAt } from '../log/segment.ts';
import { missingIn, type SeqRange } from '../state/ranges.ts';
import { Store } from '../state/store.ts';
import { timeScaleOf } from '../time-scale.ts';
import type { Pages } from './pages.ts';
import type { StretchStatus } from './status.ts';

/** The share of the window's bytes that one stretch may take. */
const LARGEST_SHARE = 1 / 20;

/** An unbroken part of the server's history, in a store of its own. */
export class Stretch {
  readonly store: Store;
  /** What may be shown. It is set once the server has been seen to be on the same stream. */
  ready: SeqRange | undefined;
  /** What has been fetched. It begins empty, just after the event that it is for. */
  readonly range: SeqRange;

  constructor(anchor: number, limits: Limits) {
    this.store = new Store(limits);
    this.store.cursor = anchor;
    this.range = { from: anchor + 1, to: anchor };
  }

  get isFull(): boolean {
    return this.store.log.bytes > this.store.limits.bytes * LARGEST_SHARE;
  }

  /** Fetches outwards until it covers `wanted` or is full, and tells which share is done. */
  async grow(
    wanted: SeqRange,
    pages: Pages,
    signal: AbortSignal,
    progress: (share: number) => void,
  ): Promise<void> {
    const { store, range } = this;
    const before = [...pages.downwards({ from: wanted.from, to: range.from - 1 })];
    const after = [...pages.upwards({ from: range.to + 1, to: wanted.to })];
    // The nearest pages come first, in case it fills up.
    const all = [...before.slice(0, 1), ...after.slice(0, 1), ...before.slice(1), ...after.slice(1)];
    let done = 0;
    for await (const [page, events] of pages.each(all, signal)) {
      this.#add(page, events);
      progress(++done / all.length);
      if (this.isFull) break;
    }
    // A run that is open at the end may have ended since.
    const later = { from: range.to + 1, to: Number.MAX_SAFE_INTEGER };
    store.setGaps(later, [later]);
    await pages.verify(signal);
    this.ready = { ...range };
  }

  /** Copies the listed cells and formations that may have existed then, so that they show as unknown. */
  borrowLists(held: Store, now: number): void {
    const { store, range } = this;
    const start = timeScaleOf(store.log, now).from;
    const formations = [...held.formations.entries.values()].flatMap(
      ({ listed, manifest, marks: [first] }) =>
        listed && !(first?.phase === 'pending' && first.seq > range.to) ? { ...listed, manifest } : [],
    );
    const cells = [...held.cells.entries.values()].flatMap(({ listed }) =>
      listed && (listed.startedAt ?? Infinity) < start && (listed.endedAt ?? Infinity) >= start ? listed : [],
    );
    store.formations.list(formations, 0);
    store.cells.list(cells, 0);
  }

  status(now: number): StretchStatus {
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

  #add(page: SeqRange, events: readonly Envelope[]): void {
    const { store, range } = this;
    store.insert(events);
    store.setGaps(
      page,
      missingIn(
        page,
        events.map(({ seq }) => seq),
      ),
    );
    range.from = Math.min(range.from, page.from);
    store.cursor = range.to = Math.max(range.to, page.to);
  }
}
