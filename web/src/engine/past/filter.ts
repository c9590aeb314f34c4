import { Pause } from '../../lib/clock.ts';
import type { Hits } from '../log/hits.ts';
import type { Limits } from '../log/limits.ts';
import { overlapOf, type SeqRange, sizeOf, totalOf } from '../log/ranges.ts';
import type { TimeFrame } from '../state/context.ts';
import type { HistoryReader, Reading } from '../sync/history-reader.ts';
import { MS } from '../sync/timings.ts';
import type { Archive } from './archive.ts';
import { type Bounds, boundsOf } from './bounds.ts';
import { HistorySearch } from './history-search.ts';
import type { SearchStatus } from './status.ts';

/** Extra pages on each side of a time range, since events are not stored strictly in order of time. */
export const MARGIN_PAGES = 2;
/** A time range of up to this many pages is searched without asking the user. */
const UNASKED_PAGES = 200;
const EVERYTHING: SeqRange = { from: 1, to: Infinity };

/** A list's filter, and where in the stream its matches can be. */
export class AddressFilter {
  readonly q: string;
  readonly search: HistorySearch;
  /** Undefined for a mistyped filter. */
  readonly bounds: Bounds | undefined;
  /** Its time range is open-ended: it runs up to the moment shown. */
  readonly runsOn: boolean;
  /** What the user has chosen about loading or searching the rest. */
  choice: 'search' | 'stop' | undefined;
  /** The range of `seq` that the filter's times fall in. Undefined until that has been found. */
  range: SeqRange | undefined;
  readonly #archive: Archive;
  readonly #pageSize: number;

  constructor(q: string, frame: TimeFrame, archive: Archive, reader: HistoryReader, limits: Limits) {
    const wait = (): Promise<void> => new Pause(reader.clock).wait(this.choice ? 0 : MS.typing);
    this.q = q;
    this.search = new HistorySearch(q, frame, archive.loaded, limits, reader, wait);
    this.bounds = boundsOf(q, frame);
    this.#archive = archive;
    this.#pageSize = limits.pageEvents;
    const { from = -Infinity, to = Infinity } = this.bounds?.times ?? {};
    this.runsOn = to >= frame.now;
    if (from === -Infinity && this.runsOn) this.range = EVERYTHING;
  }

  get hasTimeRange(): boolean {
    return this.range !== EVERYTHING;
  }

  async locate(reading: Reading): Promise<void> {
    const { from = -Infinity, to = Infinity } = this.bounds?.times ?? {};
    const margin = MARGIN_PAGES * this.#pageSize;
    const archive = this.#archive;
    this.range = {
      from: Number.isFinite(from) ? (await archive.locate(from - 1, reading)) + 1 - margin : 1,
      to: this.runsOn ? Infinity : (await archive.locate(to, reading)) + margin,
    };
  }

  /** Looks everywhere, for events that were stored long after their time. */
  widen(): void {
    this.range = EVERYTHING;
  }

  /** The search's matches, without those that a relative range such as `time:>-3d` has since moved past. */
  hits(upTo: number, frame: TimeFrame): readonly Hits[] {
    const all = this.search.hits(upTo);
    const from = (this.bounds?.isRelative && boundsOf(this.q, frame)?.times.from) || -Infinity;
    if (from === -Infinity) return all;
    return all.map((hits) => {
      const { segment, rows } = hits;
      const isInRange = (row: number): boolean => (segment.times[row] as number) >= from;
      return rows.every(isInRange) ? hits : { segment, rows: rows.filter(isInRange) };
    });
  }

  /** Searches the events up to `upTo`, if the user or a short time range asks for that. */
  searchUpTo(upTo: number): void {
    this.search.want(this.#isWanted(upTo) ? this.#goal(upTo) : undefined);
  }

  #isWanted(upTo: number): boolean {
    if (this.choice) return this.choice === 'search';
    return this.hasTimeRange && sizeOf(this.#goal(upTo)) <= UNASKED_PAGES * this.#pageSize;
  }

  /** Undefined if no match can be among the events up to `upTo`. */
  status(upTo: number, isOfOldRange: boolean): SearchStatus | undefined {
    const { search } = this;
    const total = sizeOf(this.#goal(upTo));
    const isNarrowed = this.hasTimeRange;
    if (total === 0 && !(isNarrowed && isOfOldRange)) return undefined;
    const left = totalOf(search.loader.held.lackingIn(this.#goal(upTo)));
    const unfinished = this.#isWanted(upTo) ? 'running' : 'offered';
    return {
      q: this.q,
      state: left === 0 ? 'done' : search.isFull ? 'full' : unfinished,
      total,
      searched: total - left,
      fetched: Math.min(total, total - left + search.loader.inHand),
      found: search.hits(upTo).reduce((sum, { rows }) => sum + rows.length, 0),
      reachedTime: search.reachedTime,
      isNarrowed,
      fault: search.loader.fault,
    };
  }

  #goal(upTo: number): SeqRange {
    if (!this.bounds || !this.range || !this.search.isValid) return { from: 1, to: 0 };
    const { seqs } = this.bounds;
    const whole = { from: Math.ceil(seqs.from), to: Math.floor(seqs.to) };
    return overlapOf(overlapOf(this.range, whole), { from: this.#archive.kept.from, to: upTo });
  }
}
