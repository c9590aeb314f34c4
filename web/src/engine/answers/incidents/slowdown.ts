import { tookOf } from '../../../cellos/cell.ts';
import type { Leg, Result } from '../../../cellos/runs/job-record.ts';
import { firstIndex, medianOf } from '../../../lib/sorted.ts';
import type { Share } from '../explain/chance.ts';
import { FALSE_ALARMS, logChance } from '../explain/chance.ts';
import { countBefore } from './group.ts';

const FEWEST_BEFORE = 8;
const FEWEST_SINCE = 6;
const LEAST_RATIO = 1.5;
/** Less than this is a busy host, whatever the ratio. */
const LEAST_DIFFERENCE_MS = 50;
/** So many of the runs on each side must lie on their own side of the middle between the medians. */
const LEAST_AGREEMENT = 0.7;
const LAST_FEW = 5;
/** The newest are all looked at, and as many again of the older ones. */
const SAMPLED_RUNS = 200;

const FEWEST_TOPICS = 3;
const FEWEST_BESIDE_ANOTHER = 3;
const [LEAST_LEEWAY, LEEWAY_SHARE] = [2, 0.02];

const msOf = ({ run }: Result): number => tookOf(run, undefined) ?? Number.NaN;
const medianMsOf = (runs: readonly Result[]): number =>
  medianOf(runs.map(msOf).filter((ms) => ms >= 0)) ?? Number.NaN;

function sampleOf(passes: readonly Result[]): Result[] {
  const older = Math.max(0, passes.length - SAMPLED_RUNS);
  const sample: Result[] = [];
  for (
    let index = 0;
    index < passes.length;
    index += index < older ? Math.min(Math.ceil(older / SAMPLED_RUNS), older - index) : 1
  ) {
    sample.push(passes[index] as Result);
  }
  return sample.filter((run) => msOf(run) >= 0);
}

/** The index from which the durations rank highest against those before (Pettitt's test for a change point). */
function riseIn(durations: readonly number[]): number {
  const sorted = Float64Array.from(durations).sort();
  const rankOf = (ms: number): number =>
    (firstIndex(sorted.length, (at) => (sorted[at] as number) >= ms) +
      firstIndex(sorted.length, (at) => (sorted[at] as number) > ms)) /
    2;
  let [best, bestScore, sum] = [0, 0, 0];
  for (let index = durations.length - 1; index >= FEWEST_BEFORE; index--) {
    sum += rankOf(durations[index] as number) - durations.length / 2;
    const score = sum / Math.sqrt(index * (durations.length - index));
    if (score > bestScore && durations.length - index >= FEWEST_SINCE) [best, bestScore] = [index, score];
  }
  return best;
}

/** Where the fewest runs are on the wrong side, given which are slow. */
function onsetOf(runs: readonly Result[], isSlow: (pass: Result) => boolean): number {
  let [best, bestScore, score] = [runs.length, 0, 0];
  for (let index = runs.length - 1; index >= 0; index--) {
    score += isSlow(runs[index] as Result) ? 1 : -1;
    if (score > bestScore) [best, bestScore] = [index, score];
  }
  return best;
}

/** A leg whose passes became slower, and still are. */
export interface Slowdown {
  leg: Leg;
  /** In the order of pipelines. The slow ones are those from `onset` on. */
  passes: readonly Result[];
  onset: number;
  wasMs: number;
  isMs: number;
}

/** `legCount` is how many legs are looked at, for Bonferroni's correction. */
export function slowdownOf(leg: Leg, legCount: number): Slowdown | undefined {
  const passes = leg.results.filter(({ hasFailed }) => !hasFailed);
  const sample = sampleOf(passes);
  const rise = riseIn(sample.map(msOf));
  const [early, late] = [medianMsOf(sample.slice(0, rise)), medianMsOf(sample.slice(rise))];
  if (!(late >= LEAST_RATIO * early && late - early >= LEAST_DIFFERENCE_MS)) return undefined;
  const middle = Math.sqrt(Math.max(1, early) * late);
  const isSlow = (pass: Result): boolean => msOf(pass) > middle;
  const slowOf = (some: readonly Result[]): Share => ({ had: some.filter(isSlow).length, of: some.length });
  const [before, since] = [slowOf(sample.slice(0, rise)), slowOf(sample.slice(rise))];
  const isClear = since.had >= LEAST_AGREEMENT * since.of && before.had <= (1 - LEAST_AGREEMENT) * before.of;
  if (!isClear || logChance(since, before) > Math.log(FALSE_ALARMS / sample.length / legCount))
    return undefined;
  if (medianMsOf(sample.slice(-LAST_FEW)) < Math.min(middle, LEAST_RATIO * early)) return undefined;

  const onset = onsetOf(passes, isSlow);
  const slowTracks = new Set(passes.slice(onset).flatMap((pass) => (isSlow(pass) ? pass.track : [])));
  // What is slow on a topic or two is their own business.
  if (slowTracks.size < FEWEST_TOPICS && ![...slowTracks].some((track) => track.isTrunk)) return undefined;
  const [wasMs, isMs] = [medianMsOf(passes.slice(0, onset)), medianMsOf(passes.slice(onset))];
  return isMs >= LEAST_RATIO * wasMs ? { leg, passes, onset, wasMs, isMs } : undefined;
}

export const firstSlowOf = ({ passes, onset }: Slowdown): Result => passes[onset] as Result;

/** Sorts slowdowns by when they began. Durations are noisy, so each onset may be off by a few pipelines. */
export function slowedTogether(slowdowns: readonly Slowdown[]): Slowdown[][] {
  const clusters: Slowdown[][] = [];
  for (const slowdown of slowdowns.toSorted((a, b) => firstSlowOf(a).order - firstSlowOf(b).order)) {
    const [first] = clusters.at(-1) ?? [];
    const { passes, onset } = slowdown;
    const lag = first ? onset - countBefore(passes, firstSlowOf(first).order) : Infinity;
    const leeway = first?.leg.job.name === slowdown.leg.job.name ? FEWEST_BEFORE : LEAST_LEEWAY;
    if (lag <= Math.max(leeway, LEEWAY_SHARE * passes.length)) clusters.at(-1)?.push(slowdown);
    else clusters.push([slowdown]);
  }
  return clusters;
}

/** A job of the same name in another project, whose passes are too few to show the slowdown by themselves. */
export function slowdownLike(known: Slowdown, leg: Leg): Slowdown | undefined {
  const passes = leg.results.filter(({ hasFailed }) => !hasFailed);
  const onset = countBefore(passes, firstSlowOf(known).order);
  const [wasMs, isMs] = [medianMsOf(passes.slice(0, onset)), medianMsOf(passes.slice(onset))];
  const hasEnough = Math.min(onset, passes.length - onset) >= FEWEST_BESIDE_ANOTHER;
  return hasEnough && isMs >= LEAST_RATIO * wasMs ? { leg, passes, onset, wasMs, isMs } : undefined;
}
