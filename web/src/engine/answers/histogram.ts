import { rowsUpTo } from '../log/segment.ts';
import { remembered } from '../query/scans.ts';
import type { Hits, Scope } from '../query/search.ts';
import { firstIndex } from '../sorted.ts';
import { type OrProblem, orProblem, type Scene } from './scene.ts';

export interface Bucket {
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

interface Extent extends Bucket {
  earliest: number;
  latest: number;
}

function visitTimed(
  { segment, rows }: Hits,
  visit: (time: number, seq: number, failures: number) => void,
): void {
  const failed = new Uint8Array(segment.length);
  for (const row of segment.causes.keys()) failed[row] = 1;
  for (const row of rows) {
    const time = segment.times[row] as number;
    if (!Number.isNaN(time)) visit(time, segment.seqs[row] as number, failed[row] as number);
  }
}

const extentOf = remembered((hits: Hits): Extent => {
  const extent = { count: 0, failures: 0, lastSeq: 0, earliest: Infinity, latest: -Infinity };
  visitTimed(hits, (time, seq, failures) => {
    extent.count++;
    extent.failures += failures;
    extent.lastSeq = seq;
    if (time < extent.earliest) extent.earliest = time;
    if (time > extent.latest) extent.latest = time;
  });
  return extent;
});

export interface HistogramQuestion {
  q: string;
  scope?: Scope;
  /** Covers all that is held, whatever moment is shown. */
  isWhole?: boolean;
}

export function histogram(scene: Scene, { q, scope, isWhole }: HistogramQuestion): OrProblem<Histogram> {
  return orProblem(() => {
    const { all, isPartial } = scene.search(q, scope).hits(isWhole ? undefined : scene.at, scene.isOutOfTime);
    const extents = all.map(extentOf);
    const untimed = all.reduce((sum, hits) => sum + hits.rows.length - extentOf(hits).count, 0);
    const earliest = extents.reduce((least, extent) => Math.min(least, extent.earliest), Infinity);
    const latest = extents.reduce((most, extent) => Math.max(most, extent.latest), -Infinity);
    if (earliest > latest) return { start: 0, step: SECOND, buckets: [], untimed, isPartial };

    const least = (latest - earliest) / (MAX_BUCKETS - 1);
    const step = STEPS.find((known) => known >= least) ?? Math.ceil(least / DAY) * DAY;
    const end = (Math.floor(latest / step) + 1) * step;
    const start = Math.min(Math.floor(earliest / step) * step, end - MIN_BUCKETS * step);
    const buckets = Array.from({ length: (end - start) / step }, () => ({
      count: 0,
      failures: 0,
      lastSeq: 0,
    }));
    const bucketAt = (time: number): Bucket => buckets[Math.floor((time - start) / step)] as Bucket;
    const add = (time: number, seq: number, failures: number, count = 1): void => {
      const bucket = bucketAt(time);
      bucket.count += count;
      bucket.failures += failures;
      bucket.lastSeq = seq;
    };
    for (const hits of all) {
      const extent = extentOf(hits);
      if (extent.count === 0) continue;
      // Most segments lie within one bucket, which keeps a million events cheap to redraw.
      if (bucketAt(extent.earliest) !== bucketAt(extent.latest)) visitTimed(hits, add);
      else add(extent.latest, extent.lastSeq, extent.failures, extent.count);
      for (const time of unrevokedTimes(scene, hits)) bucketAt(time).failures++;
    }
    let lastSeq = 0;
    for (const bucket of buckets) bucket.lastSeq = lastSeq = Math.max(lastSeq, bucket.lastSeq);
    return { start, step, buckets, untimed, isPartial };
  });
}

/** The times of matches whose only failure is a secret that was not seen revoked. */
function unrevokedTimes({ store }: Scene, { segment, rows }: Hits): number[] {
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
