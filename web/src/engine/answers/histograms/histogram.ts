import { weakMemo } from '../../../lib/memo.ts';
import { roundStep } from '../../../lib/round-step.ts';
import { isWild, type TimeScale } from '../../log/time-scale.ts';
import { cached, type SoFar } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';

interface Bucket {
  count: number;
  failures: number;
  /** The highest `seq` in this bucket or an earlier one. */
  lastSeq: number;
}

export interface Histogram {
  start: number;
  step: number;
  buckets: Bucket[];
  /** Matches that have no readable time, and so no bucket. */
  untimed: number;
  /** Matches whose time comes from a wrong clock, and which are left off the chart. */
  wild: number;
  isPartial: boolean;
}

const SHORTEST_STEP_MS = 10;
const MAX_BUCKETS = 120;
const MIN_BUCKETS = 30;

/** Buckets of a round length that cover both times. There are none if `earliest` is the later. */
function axisOf(earliest: number, latest: number): { start: number; step: number; length: number } {
  if (earliest > latest) return { start: 0, step: 1000, length: 0 };
  const step = roundStep(Math.max(SHORTEST_STEP_MS, (latest - earliest) / (MAX_BUCKETS - 1)));
  const end = (Math.floor(latest / step) + 1) * step;
  const start = Math.min(Math.floor(earliest / step) * step, end - MIN_BUCKETS * step);
  return { start, step, length: (end - start) / step };
}

/** An immutable list of events or runs. It calls `visit` for each, oldest first, with NaN for a missing time. */
export type Series = (visit: (time: number, isFailure: boolean, seq: number) => void) => void;

const emptyBucket = (): Bucket => ({ count: 0, failures: 0, lastSeq: 0 });

const extentOf = weakMemo((series: Series) => {
  const extent = { timed: 0, untimed: 0, earliest: Infinity, latest: -Infinity };
  series((time) => {
    if (Number.isNaN(time)) extent.untimed++;
    else extent.timed++;
    if (time < extent.earliest) extent.earliest = time;
    if (time > extent.latest) extent.latest = time;
  });
  return extent;
});

function withoutWild(series: Series, scale: TimeScale): Series {
  const { timed, earliest, latest } = extentOf(series);
  if (timed === 0 || !(isWild(earliest, scale) || isWild(latest, scale))) return series;
  return (visit) => series((time, isFailure, seq) => isWild(time, scale) || visit(time, isFailure, seq));
}

/** Keyed by `Math.floor(time / step)`. */
const bucketsOf = cached((_, series: Series, step: number) => {
  const buckets = new Map<number, Bucket>();
  let [lastKey, bucket] = [Number.NaN, emptyBucket()];
  series((time, isFailure, seq) => {
    const key = Math.floor(time / step);
    if (Number.isNaN(key)) return;
    if (key !== lastKey) [lastKey, bucket] = [key, buckets.get(key) ?? emptyBucket()];
    if (bucket.count === 0) buckets.set(key, bucket);
    bucket.count++;
    bucket.failures += Number(isFailure);
    bucket.lastSeq = seq;
  });
  return buckets;
});

const sumOf = (all: readonly Series[], count: 'timed' | 'untimed'): number =>
  all.reduce((sum, series) => sum + extentOf(series)[count], 0);

export function histogramOf(
  context: Context,
  { items, isPartial }: SoFar<Series>,
  scale: TimeScale,
): Histogram {
  const believable = items.map((series) => withoutWild(series, scale));
  // If every match has a wrong time, chart them all.
  const all = sumOf(believable, 'timed') > 0 ? believable : items;
  const { start, step, length } = axisOf(
    Math.min(...all.map((series) => extentOf(series).earliest)),
    Math.max(...all.map((series) => extentOf(series).latest)),
  );
  const buckets = Array.from({ length }, emptyBucket);
  for (const series of all) {
    for (const [key, { count, failures, lastSeq }] of bucketsOf(context, series, step)) {
      const bucket = buckets[key - start / step] as Bucket;
      bucket.count += count;
      bucket.failures += failures;
      bucket.lastSeq = lastSeq;
    }
  }
  for (const [index, bucket] of buckets.entries())
    bucket.lastSeq = Math.max(bucket.lastSeq, buckets[index - 1]?.lastSeq ?? 0);
  const wild = sumOf(items, 'timed') - sumOf(all, 'timed');
  return { start, step, buckets, untimed: sumOf(all, 'untimed'), wild, isPartial };
}
