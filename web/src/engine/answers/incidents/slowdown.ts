import { tookOf } from '../../../cellos/cell.ts';
import { type Leg, passesOf, type Result } from '../../../cellos/runs/job-record.ts';
import { joined } from '../../../lib/lists.ts';
import { firstIndex, medianOf } from '../../../lib/sorted.ts';
import { FALSE_ALARMS, logChance, type Share } from '../explain/chance.ts';
import { countBefore } from './group.ts';

const FEWEST_BEFORE = 8;
const FEWEST_SINCE = 6;
const LEAST_RATIO = 1.5;
/** A smaller difference is noise from a busy host, whatever the ratio. */
const LEAST_DIFFERENCE_MS = 50;
/** This share of earlier runs must be below the geometric mean of the two medians, and of later runs above it. */
const LEAST_AGREEMENT = 0.7;
const LAST_FEW = 5;
/** The sample has this many of the newest passes, and as many spread over the older ones. */
const SAMPLED_RUNS = 200;

const FEWEST_TOPICS = 3;
const FEWEST_BESIDE_ANOTHER = 2;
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

/** The index that best splits the runs into quick ones before and slow ones after. */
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

/** The `order` of the pipeline from which passes take longer, if they still do. `ms` reads a duration. */
function changePointIn(
  passes: readonly Result[],
  ms: (pass: Result) => number,
  legCount: number,
): number | undefined {
  const sample = sampleOf(passes);
  const medianIn = (some: readonly Result[]): number => medianOf(some.map(ms)) ?? Number.NaN;
  const rise = riseIn(sample.map(ms));
  const [early, late] = [medianIn(sample.slice(0, rise)), medianIn(sample.slice(rise))];
  if (!(late >= LEAST_RATIO * early && late - early >= LEAST_DIFFERENCE_MS)) return undefined;
  const middle = Math.sqrt(Math.max(1, early) * late);
  const isSlow = (pass: Result): boolean => ms(pass) > middle;
  const slowOf = (some: readonly Result[]): Share => ({ had: some.filter(isSlow).length, of: some.length });
  const [before, since] = [slowOf(sample.slice(0, rise)), slowOf(sample.slice(rise))];
  const isClear = since.had >= LEAST_AGREEMENT * since.of && before.had <= (1 - LEAST_AGREEMENT) * before.of;
  if (!isClear || logChance(since, before) > Math.log(FALSE_ALARMS / sample.length / legCount))
    return undefined;
  if (medianIn(sample.slice(-LAST_FEW)) < Math.min(middle, LEAST_RATIO * early)) return undefined;

  const onset = onsetOf(passes, isSlow);
  const slowTracks = new Set(passes.slice(onset).flatMap((pass) => (isSlow(pass) ? pass.track : [])));
  // A slowdown on only one or two topics is blamed on those topics.
  const isWide = slowTracks.size >= FEWEST_TOPICS || [...slowTracks].some((track) => track.isTrunk);
  return isWide ? passes[onset]?.order : undefined;
}

/**
 * The change point of one job across several projects, pooled because each may have too few passes. Durations are
 * scaled by each project's early passes, so that a change in the mix of projects does not look like a slowdown.
 */
function sharedChangePointIn(legs: readonly Leg[], legCount: number): number | undefined {
  const usual = new Map(legs.map((leg) => [leg, medianMsOf(passesOf(leg).slice(0, FEWEST_BEFORE / 2))]));
  const scale = medianOf([...usual.values()].filter((ms) => ms > 0)) ?? 0;
  const passes = joined(legs.filter((leg) => Number(usual.get(leg)) > 0).map(passesOf)).sort(
    (a, b) => a.order - b.order,
  );
  return changePointIn(passes, (pass) => (scale * msOf(pass)) / Number(usual.get(pass.track.leg)), legCount);
}

/** The slowdowns among one job's legs across projects. `legCount` counts all legs, for Bonferroni's correction. */
export function slowdownsOf(legs: readonly Leg[], legCount: number): Slowdown[] {
  const changePoints = legs.map((leg) => changePointIn(passesOf(leg), msOf, legCount));
  const hasFew = legs.length > 1 && legs.some((leg) => passesOf(leg).length < SAMPLED_RUNS);
  const shared = hasFew ? (sharedChangePointIn(legs, legCount) ?? changePoints.find(Boolean)) : undefined;
  return legs.flatMap((leg, index) => {
    const passes = passesOf(leg);
    const onset = countBefore(passes, changePoints[index] ?? shared ?? 0);
    if (Math.min(onset, passes.length - onset) < FEWEST_BESIDE_ANOTHER) return [];
    const [wasMs, isMs] = [medianMsOf(passes.slice(0, onset)), medianMsOf(passes.slice(onset))];
    return isMs >= LEAST_RATIO * wasMs ? { leg, passes, onset, wasMs, isMs } : [];
  });
}

export const firstSlowOf = ({ passes, onset }: Slowdown): Result => passes[onset] as Result;

/** Groups slowdowns that began together. Durations are noisy, so onsets may differ by a few pipelines. */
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
