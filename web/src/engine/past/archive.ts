import type { Clock } from '../../lib/clock.ts';
import type { Limits } from '../log/limits.ts';
import { overlapOf, type SeqRange, sizeOf } from '../log/ranges.ts';
import { seqAt } from '../log/segment.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import type { Store } from '../state/store.ts';
import type { Reading } from '../sync/history-reader.ts';
import type { Replica } from '../sync/replica.ts';
import { locateLoaded, locateOnServer, startOf } from './locate.ts';
import { covers, includes, type Need, type Reach, USUAL_SHARE } from './need.ts';
import { OldRange } from './old-range.ts';
import type { Point } from './status.ts';

const LONGEST_OLD_RANGE_PAGES = 60;
/** About how many pages a past moment takes. `fetchFor` uses it to choose between an existing range and a new one. */
const NEAR_PAGES = 24;

/** One stream's history: the loaded events, older ranges fetched on demand, and what only the server still has. */
export class Archive {
  readonly replica: Replica;
  readonly loaded: Store;
  /** The tab's limits on events and bytes, which apply to the loaded events and the old ranges together. */
  readonly limits: Limits;
  readonly clock: Clock;
  /** The most recently fetched is last. Lookups prefer that range, and it may be kept when no view needs it. */
  oldRanges: OldRange[] = [];

  constructor(replica: Replica) {
    this.replica = replica;
    this.loaded = replica.store;
    this.limits = replica.host.limits;
    this.clock = replica.host.api.serverClock;
  }

  get oldest(): Point | undefined {
    const events = this.replica.reader.oldest;
    return events && { seq: events[0]?.seq ?? 1, time: startOf(events, this.clock.now()) };
  }

  get loadedRange(): SeqRange {
    const first = this.loaded.log.first();
    return { from: first ? seqAt(first) : this.loaded.cursor + 1, to: this.loaded.cursor };
  }

  /** The range of `seq` that is loaded or that the server still keeps, as far as is known. */
  get kept(): SeqRange {
    const { from, to } = this.loadedRange;
    const { history, reader } = this.replica;
    return { from: history.older === 0 ? from : Math.min(from, reader.oldest?.[0]?.seq ?? 1), to };
  }

  /** The old range that is being fetched. */
  get growing(): OldRange | undefined {
    return this.oldRanges.find(({ need }) => need);
  }

  /** The ranges of `seq` to load around `anchor`. Undefined if that event is neither loaded nor still on the server. */
  needAround(anchor: number | undefined, { least, wanted }: Reach): Need | undefined {
    const { kept, limits } = this;
    if (anchor === undefined || !includes(kept, anchor)) return undefined;
    const eventsIn = (pages: number): number => Math.ceil(pages * limits.pageEvents);
    const rangeOf = ([before, after]: Reach['least']): SeqRange =>
      overlapOf(kept, { from: anchor - eventsIn(before), to: anchor + eventsIn(after) });
    return { anchor, least: rangeOf(least), wanted: rangeOf(wanted), share: USUAL_SHARE };
  }

  /** The old range to answer a need from, perhaps only in part. Undefined means that the loaded events are used. */
  oldRangeFor(need: Need | undefined): OldRange | undefined {
    if (!need || covers(this.loadedRange, need.least)) return undefined;
    const enough = this.oldRanges.findLast((oldRange) => oldRange.meets(need));
    if (enough || includes(this.loadedRange, need.anchor)) return enough;
    return this.oldRanges.findLast(({ ready }) => ready && includes(ready, need.anchor));
  }

  isMet(need: Need): boolean {
    return covers(this.loadedRange, need.least) || this.oldRanges.some((oldRange) => oldRange.meets(need));
  }

  /** Fetches events for at most one need, preferring the first in the list. Stops a fetch that serves none of them. */
  fetchFor(unmet: readonly Need[]): void {
    const { growing, limits } = this;
    const { history, reader } = this.replica;
    const current = growing?.need;
    if (unmet.some(({ share, anchor }) => share === current?.share && includes(current.wanted, anchor)))
      return;
    growing?.stop();
    const near = NEAR_PAGES * limits.pageEvents;
    // A need just before the loaded events is left to the loading of recent history, which will soon reach it.
    const need = unmet.find(({ wanted }) => !history.isLoading || this.loadedRange.from - wanted.from > near);
    if (!need) return;
    const { wanted, share, anchor } = need;
    const canGrow = ({ range, fullAt }: OldRange): boolean => {
      const shared = sizeOf(overlapOf(range, wanted));
      const isShortEnough = sizeOf(range) - shared <= Math.max(this.#longestKept - sizeOf(wanted), near);
      return fullAt < share && shared > 0 && isShortEnough && wanted.to - range.to <= this.#longestKept;
    };
    const oldRange = this.oldRanges.findLast(canGrow) ?? new OldRange(anchor, reader, limits);
    this.oldRanges = [...this.oldRanges.filter((other) => other !== oldRange), oldRange];
    oldRange.fetch(need);
  }

  /** Drops the old ranges that no need uses. The last one fetched stays if it is short, as users often go Back. */
  keepFor(needs: readonly Need[]): void {
    const used = new Set([this.growing, ...needs.map((need) => this.oldRangeFor(need))]);
    const last = this.oldRanges.at(-1);
    if (last?.store.log.count && last.ready && sizeOf(last.range) <= this.#longestKept) used.add(last);
    this.oldRanges = this.oldRanges.filter((oldRange) => used.has(oldRange));
    if (this.replica.snapshots.isListing) return;
    for (const oldRange of this.oldRanges)
      if (oldRange.needsLists) oldRange.copyLists(this.loaded, this.clock.now());
  }

  /** The `seq` of the last event up to `time`. The server is asked only if the loaded events may not reach it. */
  async locate(time: number, reading: Reading): Promise<number> {
    const [{ log }, { reader }, now] = [this.loaded, this.replica, this.clock.now()];
    const seq = locateLoaded(log, time, now);
    const { from, to } = this.loadedRange;
    // Times only roughly follow `seq`, so a result within a page of the first loaded event is checked on the server.
    const sure = from + this.limits.pageEvents;
    if (seq >= sure || this.kept.from === from) return seq;
    await reader.findOldest(reading);
    const within = { from: this.kept.from, to: Math.min(to, sure) };
    return locateOnServer(reader, time, within, Math.max(now, timeScaleOf(log, now).to), reading);
  }

  get #longestKept(): number {
    return LONGEST_OLD_RANGE_PAGES * this.limits.pageEvents;
  }
}
