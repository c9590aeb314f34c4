import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Context } from '../../state/context.ts';
import { type Histogram, histogramOf, type Series } from './histogram.ts';

const seriesOf = weakMemo(
  (runs: readonly Run[]): Series =>
    (visit) => {
      for (const run of runs) visit(timeOfRun(run) ?? Number.NaN, run.state === 'failed', run.lastSeq);
    },
);

export function runHistogram(context: Context, { q }: { q: string }): Histogram {
  const { parts, isPartial } = findRuns(context, q);
  return histogramOf(context, { items: parts.map(seriesOf), isPartial }, context.timeScale);
}
