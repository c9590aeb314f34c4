import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { isWild } from '../../log/time-scale.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import type { Context } from '../../state/context.ts';
import { axisOf, type Histogram } from '../events/histogram.ts';
import { findRuns } from './search.ts';
import { extentOf } from './tallies.ts';

interface Bar {
  count: number;
  failures: number;
}

type Runs = readonly Run[];

const lastBarsOf = weakMemo((_: Runs) => ({ step: 0, bars: new Map<number, Bar>() }));

/** By time divided by the step. */
function barsOf(runs: Runs, step: number): Map<number, Bar> {
  const known = lastBarsOf(runs);
  if (known.step === step) return known.bars;
  const bars = new Map<number, Bar>();
  for (const run of runs) {
    const time = timeOfRun(run);
    if (time === undefined) continue;
    const bar = bars.get(Math.floor(time / step)) ?? { count: 0, failures: 0 };
    bars.set(Math.floor(time / step), bar);
    bar.count++;
    if (run.state === 'failed') bar.failures++;
  }
  Object.assign(known, { step, bars });
  return bars;
}

const sum = (parts: readonly Runs[], countOf: (runs: Runs) => number): number =>
  parts.reduce((total, runs) => total + countOf(runs), 0);

/** The runs that match, by the time that `time:` goes by. */
export function runHistogram(
  context: Context,
  { q }: { q: string },
): OrProblem<Omit<Histogram, 'buckets'> & { buckets: Bar[] }> {
  return orProblem(() => {
    const { parts: found, isPartial } = findRuns(context, q);
    const scale = context.timeScale;
    const believable = found.map((runs) => {
      const { timed, earliest, latest } = extentOf(runs);
      const hasWild = timed > 0 && (isWild(earliest, scale) || isWild(latest, scale));
      return hasWild ? runs.filter((run) => !isWild(timeOfRun(run) ?? scale.from, scale)) : runs;
    });
    // A search for the wild runs themselves still gets a chart.
    const parts = believable.some((runs) => extentOf(runs).timed > 0) ? believable : found;
    const { start, step, length } = axisOf(
      Math.min(...parts.map((runs) => extentOf(runs).earliest)),
      Math.max(...parts.map((runs) => extentOf(runs).latest)),
    );
    const buckets = Array.from({ length }, () => ({ count: 0, failures: 0 }));
    for (const runs of parts) {
      for (const [key, { count, failures }] of barsOf(runs, step)) {
        const bucket = buckets[key - start / step] as Bar;
        bucket.count += count;
        bucket.failures += failures;
      }
    }
    const untimed = sum(parts, (runs) => runs.length - extentOf(runs).timed);
    const wild = sum(found, (runs) => runs.length) - sum(parts, (runs) => runs.length);
    return { start, step, buckets, untimed, wild, isPartial };
  });
}
