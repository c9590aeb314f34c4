import { weakMemo } from '../../lib/memo.ts';
import type { Limits } from '../log/limits.ts';
import { overlapOf, type SeqRange, sizeOf } from '../log/ranges.ts';
import type { Segment } from '../log/segment.ts';
import { samplesOf } from '../sync/history-reader.ts';
import type { Replica } from '../sync/replica.ts';
import type { Archive } from './archive.ts';
import { type AddressFilter, MARGIN_PAGES } from './filter.ts';
import { startOf } from './locate.ts';
import { covers, type Need } from './need.ts';

/** A margin on the estimate of a range's events: too few cost another request, while a surplus can be cancelled. */
const TO_SPARE = 1.25;

const startTimeOf = weakMemo((columns: Segment) => startOf(samplesOf([{ columns }]), Infinity) ?? Number.NaN);

/** The time range that the address asks for. */
export interface WantedRange {
  filter: AddressFilter;
  /** What the moment shown needs; undefined in the present. */
  moment: Need | undefined;
  /** The view shows the state of the loaded events, and cannot be answered from an old range. */
  isOfStates: boolean;
}

/**
 * Turns a time range into wanted history. One that lies near the loaded events extends them, and any other
 * becomes a need for an old range.
 */
export class TimeRanges {
  readonly #archive: Archive;
  readonly #replica: Replica;
  readonly #limits: Limits;

  constructor(archive: Archive, replica: Replica, limits: Limits) {
    this.#archive = archive;
    this.#replica = replica;
    this.#limits = limits;
  }

  /** Starts and stops the extending of the loaded events. */
  update(wanted: WantedRange | undefined): void {
    const { history } = this.#replica;
    const { loading, isWindowFull } = history.status();
    const missing = wanted && wanted.filter.choice !== 'stop' ? this.#missing(wanted) : 0;
    if (missing === 0 && loading?.what === 'range') history.cancel();
    if (missing === 0 || loading) return;
    if (isWindowFull) this.#replica.regainRoom();
    else history.loadMore(missing);
  }

  /** As much of the range as fits beside the recent events, if it needs a store of its own. */
  need(wanted: WantedRange): Need | undefined {
    const seqs = this.#seqsOf(wanted);
    if (!seqs || wanted.isOfStates || this.#extendsLoaded(seqs, wanted)) return undefined;
    const { events, recentEvents } = this.#limits;
    const share = Math.max(1 / 2, 1 - recentEvents / events);
    const from = Math.max(seqs.from, seqs.to - Math.floor(share * events) + 1);
    const range = { from, to: wanted.moment?.least.to ?? seqs.to };
    return { anchor: seqs.to, least: range, wanted: range, share };
  }

  /** Whether all that the server has of the range is loaded. */
  isWhole(wanted: WantedRange): boolean {
    const [seqs, need] = [this.#seqsOf(wanted), this.need(wanted)];
    if (!seqs || !need) return this.#missing(wanted) === 0;
    return covers(this.#archive.oldRangeFor(need)?.ready ?? this.#archive.loadedRange, seqs);
  }

  /** Undefined for a range that runs to the present, or is empty, and until it has been located. */
  #seqsOf({ filter: { range, runsOn }, moment }: WantedRange): SeqRange | undefined {
    if (!range || (runsOn && !moment)) return undefined;
    const seqs = overlapOf({ from: range.from, to: moment?.anchor ?? range.to }, this.#archive.kept);
    return sizeOf(seqs) > 0 ? seqs : undefined;
  }

  #extendsLoaded({ from, to }: SeqRange, { moment }: WantedRange): boolean {
    const { loadedRange } = this.#archive;
    if (moment) return covers(loadedRange, moment.least);
    const isNear = to >= Math.min(loadedRange.from, loadedRange.to - this.#limits.recentEvents);
    return isNear && loadedRange.to - from < this.#limits.events;
  }

  /** About how many events older than the loaded ones the range still needs. */
  #missing(wanted: WantedRange): number {
    const { history } = this.#replica;
    const { older = Infinity } = history.status();
    if (older === 0) return 0;
    if (wanted.filter.runsOn && !wanted.moment) return this.#missingSince(wanted.filter, older);
    const seqs = this.#seqsOf(wanted);
    return seqs && this.#extendsLoaded(seqs, wanted) ? Math.max(0, history.reached - seqs.from) : 0;
  }

  /** Estimated from the rate of events, since bisecting for the range's start costs more requests than loading it. */
  #missingSince({ bounds, search }: AddressFilter, older: number): number {
    const { loaded, loadedRange, oldest } = this.#archive;
    const margin = MARGIN_PAGES * this.#limits.pageEvents + this.#limits.segmentEvents;
    const ref = loaded.log.upTo(loadedRange.from + margin);
    const reached = ref ? startTimeOf(ref.segment) : Number.NaN;
    const missingMs = reached - (bounds?.times.from ?? 0);
    if (missingMs < 0) return 0;
    const recentRate = (loaded.cursor - (ref?.segment.firstSeq ?? 0)) / (search.frame.now - reached);
    const olderRate = older / (reached - (oldest?.time ?? 0));
    return Math.ceil(TO_SPARE * missingMs * Math.max(0, recentRate, olderRate) || older) + margin;
  }
}
