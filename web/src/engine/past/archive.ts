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

  /** The old range that meets a need best. Undefined if the loaded events do, or if nothing has its event. */
  oldRangeFor(need: Need | undefined): OldRange | undefined {
    if (!need || covers(this.loadedRange, need.least)) return undefined;
    const enough = this.oldRanges.findLast((oldRange) => this.#meets(oldRange, need));
    return enough ?? (includes(this.loadedRange, need.anchor) ? undefined : this.oldRangeWith(need.anchor));
  }

  oldRangeWith(seq: number): OldRange | undefined {
    return this.oldRanges.findLast(({ ready }) => ready && includes(ready, seq));
  }

  isMet(need: Need): boolean {
    return (
      covers(this.loadedRange, need.least) || this.oldRanges.some((oldRange) => this.#meets(oldRange, need))
    );
  }

  /** Whether the loading of recent history will meet a need about as soon as a fetch would. */
  isOnItsWay({ wanted }: Need): boolean {
    return this.isLoading && this.loadedRange.from - wanted.from <= FIRST_PAGES * this.#limits.pageEvents;
  }

  async fetch(need: Need, reading: Reading, progress: (share: number) => void): Promise<void> {
    await this.reader?.findOldest(reading);
    if (!this.reader || !includes(this.kept, need.anchor)) return;
    const wanted = overlapOf(need.wanted, this.kept);
    const longest = Math.max(this.#longestKept, sizeOf(wanted) + FIRST_PAGES * this.#limits.pageEvents);
    const canGrow = ({ range, fullAt }: OldRange): boolean => {
      const shared = sizeOf(overlapOf(range, wanted));
      return fullAt < need.share && shared > 0 && sizeOf(range) + sizeOf(wanted) - shared <= longest;
    };
    const oldRange = this.oldRanges.findLast(canGrow) ?? new OldRange(need.anchor, this.#limits);
    this.oldRanges = [...this.oldRanges.filter((other) => other !== oldRange), oldRange];
    await oldRange.grow({ ...need, wanted }, this.reader, reading, progress);
  }

  /** Lets go of the old ranges that meet none of these needs, but for a short last one: Back often leads there. */
  keepFor(needs: readonly Need[]): void {
    const used = new Set(needs.map((need) => this.oldRangeFor(need)));
    const last = this.oldRanges.at(-1);
    const isGrowing = last && needs.some(({ anchor }) => includes(last.range, anchor));
    if (last && (isGrowing || sizeOf(last.range) <= this.#longestKept)) used.add(last);
    this.oldRanges = this.oldRanges.filter((oldRange) => used.has(oldRange));
    if (this.#replica?.snapshots.isListing) return;
    for (const oldRange of this.oldRanges)
      if (!oldRange.hasLists) oldRange.borrowLists(this.loaded, this.#clock.now());
  }

  /** The event that a time follows. The server is asked only if the loaded events do not reach back to it. */
  async locate(time: number, reading: Reading): Promise<number> {
    const { log } = this.loaded;
    const now = this.#clock.now();
    const scale = timeScaleOf(log, now);
    const seq = locateLoaded(log, time, scale);
    const { from, to } = this.loadedRange;
    const sure = from + this.#limits.pageEvents;
    if (!this.reader || seq >= sure || this.kept.from === from) return seq;
    await this.reader?.findOldest(reading);
    const within = { from: this.kept.from, to: Math.min(to, sure) };
    return locateOnServer(this.reader, time, within, Math.max(now, scale.to), reading);
  }

  get #longestKept(): number {
    return LONGEST_OLD_RANGE_PAGES * this.#limits.pageEvents;
  }

  #meets({ ready, fullAt }: OldRange, { anchor, least, share }: Need): boolean {
    return ready !== undefined && (fullAt >= share ? includes(ready, anchor) : covers(ready, least));
  }
}
