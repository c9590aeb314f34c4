import type { Clock } from '../../lib/clock.ts';
import type { Limits } from '../log/limits.ts';
import { overlapOf, type SeqRange, sizeOf } from '../log/ranges.ts';
import { seqAt } from '../log/segment.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import type { Store } from '../state/store.ts';
import type { HistoryReader, Reading } from '../sync/history-reader.ts';
import type { Replica } from '../sync/replica.ts';
import { locateLoaded, locateOnServer, startOf } from './locate.ts';
import { covers, FIRST_PAGES, includes, type Need } from './need.ts';
import { OldRange } from './old-range.ts';
import type { Point } from './status.ts';

const LONGEST_OLD_RANGE_PAGES = 60;

/** The whole history of one stream: the loaded events, the old ranges fetched from before them, and the rest. */
export class Archive {
  readonly loaded: Store;
  /** Undefined for a file, which holds all that there is. */
  readonly reader: HistoryReader | undefined;
  /** The most recently fetched is last. */
  oldRanges: OldRange[] = [];
  readonly #replica: Replica | undefined;
  readonly #limits: Limits;
  readonly #clock: Clock;

  constructor(loaded: Store, replica: Replica | undefined, limits: Limits, clock: Clock) {
    this.loaded = loaded;
    this.reader = replica?.reader;
    this.#replica = replica;
    this.#limits = limits;
    this.#clock = clock;
  }

  get oldest(): Point | undefined {
    const events = this.reader?.oldest;
    return events && { seq: events[0]?.seq ?? 1, time: startOf(events, this.#clock.now()) };
  }

  get loadedRange(): SeqRange {
    const first = this.loaded.log.first();
    return { from: first ? seqAt(first) : this.loaded.cursor + 1, to: this.loaded.cursor };
  }

  /** What is loaded or can be fetched, as far as is known. */
  get kept(): SeqRange {
    const { from, to } = this.loadedRange;
    const hasOlder = this.#replica !== undefined && this.#replica.history.status().older !== 0;
    return { from: hasOlder ? Math.min(from, this.reader?.oldest?.[0]?.seq ?? 1) : from, to };
  }

  /** Recent history is loading by itself. */
  get isLoading(): boolean {
    return this.#replica?.history.status().loading !== undefined;
  }

  /** The old range that meets a need best. Undefined if the loaded events do, or if no range has the anchor. */
  oldRangeFor(need: Need | undefined): OldRange | undefined {
    if (!need || covers(this.loadedRange, need.least)) return undefined;
    const enough = this.oldRanges.findLast((oldRange) => this.#meets(oldRange, need));
    return (
      enough ??
      (includes(this.loadedRange, need.anchor)
        ? undefined
        : this.oldRanges.findLast(({ ready }) => ready && includes(ready, need.anchor)))
    );
  }

  isMet(need: Need): boolean {
    return (
      covers(this.loadedRange, need.least) || this.oldRanges.some((oldRange) => this.#meets(oldRange, need))
    );
  }

  /** The old range that is being fetched. */
  get growing(): OldRange | undefined {
    return this.oldRanges.find(({ need }) => need);
  }

  /** Fetches for the first of these needs, unless a fetch for one of them is under way. */
  fetchFor(unmet: readonly Need[]): void {
    const { growing, reader } = this;
    const current = growing?.need;
    if (unmet.some(({ share, anchor }) => share === current?.share && includes(current.wanted, anchor)))
      return;
    growing?.fetch(undefined);
    const slack = FIRST_PAGES * this.#limits.pageEvents;
    // A need just before the loaded events is left to the loading of recent history, which will soon reach it.
    const need = unmet.find(({ wanted }) => !this.isLoading || this.loadedRange.from - wanted.from > slack);
    if (!need || !reader) return;
    const { wanted, share, anchor } = need;
    const canGrow = ({ range, fullAt }: OldRange): boolean => {
      const shared = sizeOf(overlapOf(range, wanted));
      const isShortEnough = sizeOf(range) - shared <= Math.max(this.#longestKept - sizeOf(wanted), slack);
      return fullAt < share && shared > 0 && isShortEnough && wanted.to - range.to <= this.#longestKept;
    };
    const oldRange = this.oldRanges.findLast(canGrow) ?? new OldRange(anchor, reader, this.#limits);
    this.oldRanges = [...this.oldRanges.filter((other) => other !== oldRange), oldRange];
    oldRange.fetch(need);
  }

  /** Drops the old ranges that meet none of these needs. The last is kept if it is short, as Back often leads there. */
  keepFor(needs: readonly Need[]): void {
    const used = new Set([this.growing, ...needs.map((need) => this.oldRangeFor(need))]);
    const last = this.oldRanges.at(-1);
    if (last?.store.log.count && last.ready && sizeOf(last.range) <= this.#longestKept) used.add(last);
    this.oldRanges = this.oldRanges.filter((oldRange) => used.has(oldRange));
    if (this.#replica?.snapshots.isListing) return;
    for (const oldRange of this.oldRanges)
      if (oldRange.needsLists) oldRange.copyLists(this.loaded, this.#clock.now());
  }

  locateLoaded(time: number): number {
    return locateLoaded(this.loaded.log, time, timeScaleOf(this.loaded.log, this.#clock.now()));
  }

  /** The `seq` of the last event before a time. The server is asked only if the loaded events do not reach it. */
  async locate(time: number, reading: Reading): Promise<number> {
    const now = this.#clock.now();
    const seq = this.locateLoaded(time);
    const { from, to } = this.loadedRange;
    // Near the first loaded event, an older one that was stored out of order may be the right one.
    const sure = from + this.#limits.pageEvents;
    if (!this.reader || seq >= sure || this.kept.from === from) return seq;
    await this.reader.findOldest(reading);
    const within = { from: this.kept.from, to: Math.min(to, sure) };
    return locateOnServer(
      this.reader,
      time,
      within,
      Math.max(now, timeScaleOf(this.loaded.log, now).to),
      reading,
    );
  }

  get #longestKept(): number {
    return LONGEST_OLD_RANGE_PAGES * this.#limits.pageEvents;
  }

  #meets({ ready, fullAt }: OldRange, { anchor, least, share }: Need): boolean {
    return ready !== undefined && (fullAt >= share ? includes(ready, anchor) : covers(ready, least));
  }
}
