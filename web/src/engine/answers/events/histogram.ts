import { weakMemo } from '../../../lib/memo.ts';
import { firstIndex } from '../../../lib/sorted.ts';
import type { Hits } from '../../log/hits.ts';
import { countHits } from '../../log/hits.ts';
import { rowsUpTo } from '../../log/segment.ts';
import { isWild, LONGEST_SILENCE, type TimeScale } from '../../log/time-scale.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import type { Scope } from '../../query/search.ts';
import type { Context } from '../../state/context.ts';
import { searchAllIn } from '../event-search.ts';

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
  /** Matches whose time is far from all others, and left off the scale. */
  wild: number;
  isPartial: boolean;
}

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const STEPS = [
  ...[10, 50, 100, 250, 500],
  ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((times) => times * unit)),
  ...[1, 2, 3, 6, 12].map((hours) => hours * HOUR),
];
const MAX_BUCKETS = 120;
const MIN_BUCKETS = 30;

/** Buckets of a round length that cover both times. There are none if `earliest` is the later. */
export function axisOf(earliest: number, latest: number): { start: number; step: number; length: number } {
  if (earliest > latest) return { start: 0, step: SECOND, length: 0 };
  const least = (latest - earliest) / (MAX_BUCKETS - 1);
  const step = STEPS.find((known) => known >= least) ?? Math.ceil(least / DAY) * DAY;
  const end = (Math.floor(latest / step) + 1) * step;
  const start = Math.min(Math.floor(earliest / step) * step, end - MIN_BUCKETS * step);
  return { start, step, length: (end - start) / step };
}

interface TimeCounts {
  timed: number;
  earliest: number;
  latest: number;
  /** The buckets for the step that was last asked for, by time divided by that step. */
  step: number;
  buckets: Map<number, Bucket>;
}

const tallyOf = weakMemo(({ segment, rows }: Hits): TimeCounts => {
  const tally = { timed: 0, earliest: Infinity, latest: -Infinity, step: 0, buckets: new Map() };
  for (let index = 0; index < rows.length; index++) {
    const time = segment.times[rows[index] as number] as number;
    if (!Number.isNaN(time)) tally.timed++;
    if (time < tally.earliest) tally.earliest = time;
    if (time > tally.latest) tally.latest = time;
  }
  return tally;
});

/** The hits without those of a wild time. Most segments have none, and keep their cached tally. */
function onScale(hits: Hits, scale: TimeScale): Hits {
  const { earliest, latest, timed } = tallyOf(hits);
  if (timed === 0 || !(isWild(earliest, scale) || isWild(latest, scale))) return hits;
  const { segment, rows } = hits;
  return { segment, rows: rows.filter((row) => !isWild(segment.times[row] as number, scale)) };
}

/** Matches that were found on the server are older than the store's own scale. */
function scaleOfHits(context: Context, all: readonly Hits[]): TimeScale {
  const { timeScale, store } = context;
  const [oldest] = all;
  const isHeld = !oldest || store.log.find(oldest.segment.firstSeq) !== undefined;
  return isHeld ? timeScale : { ...timeScale, from: timeScale.from - LONGEST_SILENCE };
}

function bucketsOf(hits: Hits, step: number): Map<number, Bucket> {
  const tally = tallyOf(hits);
  if (tally.step === step) return tally.buckets;
  const { segment, rows } = hits;
  const buckets = new Map<number, Bucket>();
  const failed = new Uint8Array(segment.length);
  for (const row of segment.causes.keys()) failed[row] = Number(!segment.copies.has(row));
  let key = Number.NaN;
  let bucket = emptyBucket();
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] as number;
    const own = Math.floor((segment.times[row] as number) / step);
    if (Number.isNaN(own)) continue;
    if (own !== key) {
      key = own;
      bucket = buckets.get(key) ?? emptyBucket();
      buckets.set(key, bucket);
    }
    bucket.count++;
    bucket.failures += failed[row] as number;
    bucket.lastSeq = segment.seqs[row] as number;
  }
  Object.assign(tally, { step, buckets });
  return buckets;
}

const emptyBucket = (): Bucket => ({ count: 0, failures: 0, lastSeq: 0 });

export interface HistogramQuestion {
  q: string;
  scope?: Scope;
  /** Covers all that is held, whatever moment is shown. */
  isWhole?: boolean;
}

export function histogram(context: Context, { q, scope, isWhole }: HistogramQuestion): OrProblem<Histogram> {
  return orProblem(() => {
    const found = searchAllIn(context, q, scope).hits(isWhole ? undefined : context.at, context.budget());
    const { isPartial } = found;
    const timeScale = scaleOfHits(context, found.all);
    const believable = found.all.map((hits) => onScale(hits, timeScale));
    // A search for the wild events themselves still gets a chart.
    const all = believable.some((hits) => tallyOf(hits).timed > 0) ? believable : found.all;
    const wild = countHits(found.all) - countHits(all);
    const tallies = all.map(tallyOf);
    const untimed = all.reduce((sum, hits) => sum + hits.rows.length - tallyOf(hits).timed, 0);
    const earliest = tallies.reduce((least, tally) => Math.min(least, tally.earliest), Infinity);
    const latest = tallies.reduce((most, tally) => Math.max(most, tally.latest), -Infinity);
    const { start, step, length } = axisOf(earliest, latest);
    const buckets = Array.from({ length }, emptyBucket);
    const bucketAt = (key: number): Bucket => buckets[key - start / step] as Bucket;
    for (const hits of all) {
      for (const [key, { count, failures, lastSeq }] of bucketsOf(hits, step)) {
        const bucket = bucketAt(key);
        bucket.count += count;
        bucket.failures += failures;
        bucket.lastSeq = lastSeq;
      }
      for (const time of unrevokedTimes(context, hits)) bucketAt(Math.floor(time / step)).failures++;
    }
    let lastSeq = 0;
    for (const bucket of buckets) {
      lastSeq = Math.max(lastSeq, bucket.lastSeq);
      bucket.lastSeq = lastSeq;
    }
    return { start, step, buckets, untimed, wild, isPartial };
  });
}

/** The times of matches whose only failure is a secret that was not seen revoked. */
function unrevokedTimes({ store }: Context, { segment, rows }: Hits): number[] {
  return store.unrevoked
    .between(segment.firstSeq, segment.lastSeq)
    .map((seq) => rowsUpTo(segment, seq) - 1)
    .filter(
      (row) =>
        !segment.causes.has(row) && rows[firstIndex(rows.length, (at) => (rows[at] ?? 0) >= row)] === row,
    )
    .map((row) => segment.times[row] as number)
    .filter((time) => !Number.isNaN(time));
}
