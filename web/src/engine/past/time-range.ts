import { weakMemo } from '../../lib/memo.ts';
import { overlapOf, sizeOf } from '../log/ranges.ts';
import type { Segment } from '../log/segment.ts';
import { samplesOf } from '../sync/history-reader.ts';
import type { Archive } from './archive.ts';
import { type AddressFilter, MARGIN_PAGES } from './filter.ts';
import { startOf } from './locate.ts';
import { covers, type Need } from './need.ts';

/** A margin on the estimate of a range's events: too few cost another request, while a surplus can be cancelled. */
const TO_SPARE = 1.25;

const startTimeOf = weakMemo((columns: Segment) => startOf(samplesOf([{ columns }]), Infinity) ?? Number.NaN);

/** How a filter's time range is loaded. One near the loaded events extends them, and any other needs an old range. */
export interface RangePlan {
  /** About how many older events must join the loaded ones. */
  extension?: number;
  /** The old range to fetch: the newest part of the time range, up to a share of the limit on loaded events. */
  need?: Need;
  /** The server has events of the range that are not loaded. */
  isPartial?: boolean;
}

/** `moment` is undefined in the present. With `isOfStates`, the plan never asks for an old range. */
export function planRange(
  archive: Archive,
  filter: AddressFilter,
  moment: Need | undefined,
  isOfStates: boolean,
): RangePlan {
  const { loadedRange, limits } = archive;
  const { older, reached } = archive.replica.history;
  const extend = (extension: number): RangePlan =>
    older === 0 || extension <= 0 ? {} : { extension, isPartial: true };
  if (filter.runsOn && !moment) return extend(missingSince(archive, filter));
  if (!filter.range) return {};
  const seqs = overlapOf({ from: filter.range.from, to: moment?.anchor ?? filter.range.to }, archive.kept);
  if (sizeOf(seqs) === 0) return {};
  const isNear = seqs.to >= Math.min(loadedRange.from, loadedRange.to - limits.recentEvents);
  const fits = loadedRange.to - seqs.from < limits.events;
  if (moment ? covers(loadedRange, moment.least) : isNear && fits) return extend(reached - seqs.from);
  if (isOfStates) return {};
  const share = Math.max(1 / 2, 1 - limits.recentEvents / limits.events);
  const from = Math.max(seqs.from, seqs.to - Math.floor(share * limits.events) + 1);
  const range = { from, to: moment?.least.to ?? seqs.to };
  const need = { anchor: seqs.to, least: range, wanted: range, share };
  return { need, isPartial: !covers(archive.oldRangeFor(need)?.ready ?? loadedRange, seqs) };
}

/** Estimates how many events of the time range are not loaded, from their rate. Bisecting costs more requests. */
function missingSince(archive: Archive, { bounds, frame }: AddressFilter): number {
  const { loaded, loadedRange, oldest, limits } = archive;
  const { older = Infinity } = archive.replica.history;
  const margin = MARGIN_PAGES * limits.pageEvents + limits.segmentEvents;
  const ref = loaded.log.upTo(loadedRange.from + margin);
  const reached = ref ? startTimeOf(ref.segment) : Number.NaN;
  const missingMs = reached - (bounds?.times.from ?? 0);
  if (missingMs < 0) return 0;
  const recentRate = (loaded.cursor - (ref?.segment.firstSeq ?? 0)) / (frame.now - reached);
  const olderRate = older / (reached - (oldest?.time ?? 0));
  return Math.ceil(TO_SPARE * missingMs * Math.max(0, recentRate, olderRate) || older) + margin;
}
