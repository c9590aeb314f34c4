import { tookOf } from '../../../cellos/cell.ts';
import { masked } from '../../../cellos/masking.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { isInferred, timeOfRun } from '../../../cellos/runs/run.ts';
import { firstIndex, medianOf } from '../../../lib/sorted.ts';
import { duration } from '../../../lib/words.ts';
import { termFor } from '../../query/syntax.ts';
import { FALSE_ALARMS, logChance } from '../explain/chance.ts';
import { stripOf } from '../runs/tallies.ts';
import type { Incident } from './incident.ts';
import { DRAWN_RUNS } from './incident.ts';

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

const msOf = (run: Run): number => tookOf(run, undefined) ?? Number.NaN;
const medianMsOf = (runs: readonly Run[]): number =>
  medianOf(runs.map(msOf).filter((ms) => ms >= 0)) ?? Number.NaN;

function sampleOf(passes: readonly Run[]): Run[] {
  const older = Math.max(0, passes.length - SAMPLED_RUNS);
  const sample: Run[] = [];
  for (
    let index = 0;
    index < passes.length;
    index += index < older ? Math.min(Math.ceil(older / SAMPLED_RUNS), older - index) : 1
  ) {
    sample.push(passes[index] as Run);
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
function onsetOf(runs: readonly Run[], isSlow: (run: Run) => boolean): number {
  let [best, bestScore, score] = [runs.length, 0, 0];
  for (let index = runs.length - 1; index >= 0; index--) {
    score += isSlow(runs[index] as Run) ? 1 : -1;
    if (score > bestScore) [best, bestScore] = [index, score];
  }
  return best;
}

/** Undefined unless the job's passes became slower, and still are. `jobCount` is how many jobs are looked at. */
export function slowdownOf(job: string, passes: readonly Run[], jobCount: number): Incident | undefined {
  const sample = sampleOf(passes);
  const rise = riseIn(sample.map(msOf));
  const [early, late] = [medianMsOf(sample.slice(0, rise)), medianMsOf(sample.slice(rise))];
  if (!(late >= LEAST_RATIO * early && late - early >= LEAST_DIFFERENCE_MS)) return undefined;
  const middle = Math.sqrt(Math.max(1, early) * late);
  const isSlow = (run: Run): boolean => msOf(run) > middle;
  const slowOf = (runs: readonly Run[]) => ({ had: runs.filter(isSlow).length, of: runs.length });
  const [before, since] = [slowOf(sample.slice(0, rise)), slowOf(sample.slice(rise))];
  const isClear = since.had >= LEAST_AGREEMENT * since.of && before.had <= (1 - LEAST_AGREEMENT) * before.of;
  if (!isClear || logChance(since, before) > Math.log(FALSE_ALARMS / sample.length / jobCount))
    return undefined;
  if (medianMsOf(sample.slice(-LAST_FEW)) < Math.min(middle, LEAST_RATIO * early)) return undefined;

  const onset = passes[onsetOf(passes, isSlow)];
  if (!onset) return undefined;
  // As the filter below picks them.
  const slow = passes.filter(({ lastSeq }) => lastSeq >= onset.lastSeq);
  const [was, is] = [medianMsOf(passes.filter(({ lastSeq }) => lastSeq < onset.lastSeq)), medianMsOf(slow)];
  if (!(is >= LEAST_RATIO * was)) return undefined;
  const times = is / Math.max(1, was);
  const q = `${termFor('job', job)} state:succeeded seq:>=${onset.lastSeq}`;
  return {
    key: `slower ${job}`,
    course: 'slower',
    headline: `${masked(job)} is ${Number(times.toFixed(times < 10 ? 1 : 0))} times slower: a median of ${duration(is)}, up from ${duration(was)}`,
    notes: [],
    jobs: [job],
    jobCount: 1,
    cells: [],
    count: slow.length,
    total: slow.length,
    inferred: slow.filter(isInferred).length,
    first: onset,
    last: slow.at(-1) ?? onset,
    isDormant: false,
    lastRunTime: timeOfRun(slow.at(-1) ?? onset),
    recent: {
      ...stripOf(passes.slice(-DRAWN_RUNS)),
      tooks: passes.slice(-DRAWN_RUNS).map((run) => tookOf(run, undefined)),
    },
    q,
    whyQ: q,
  };
}
