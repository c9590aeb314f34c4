/** A job's state and usual duration, by the same rule as on the overview. */

import { tookOf } from '../../../cellos/cell.ts';
import type { JobRecord, Leg, Result, Track } from '../../../cellos/runs/job-record.ts';
import { decidingTracksOf, latestOf } from '../../../cellos/runs/job-record.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { medianOf } from '../../../lib/sorted.ts';
import type { Context } from '../../state/context.ts';
import { hasStopped } from '../incidents/schedule.ts';
import type { LoadedJob } from './loaded-jobs.ts';

const RECENT_RESULTS = 40;

const newestFirst = (a: Result, b: Result): number => b.order - a.order;

/**
 * The latest result of each leg on each trunk, failures first. Those where the job has stopped running are left out,
 * except the newest of all. A job with no trunk gives only its newest result.
 */
export function latestResultsOf(context: Context, job: LoadedJob): Result[] {
  const latest = decidingTracksOf(job.record).map(latestOf).sort(newestFirst);
  if (!latest[0]?.track.isTrunk) return latest.slice(0, 1);
  const isRetired = (result: Result): boolean =>
    result !== latest[0] && hasStopped(context, job, result.track);
  return latest
    .filter((result) => !isRetired(result))
    .sort((a, b) => Number(b.hasFailed) - Number(a.hasFailed));
}

export function usualMsIn(results: readonly Result[]): number | undefined {
  const passes = results.slice(-RECENT_RESULTS).filter(({ hasFailed }) => !hasFailed);
  return medianOf(passes.flatMap(({ run }) => tookOf(run, undefined) ?? []));
}

/** The median duration of the job's recent passes on its trunks, or else on any branch. */
export const usualMsOf = weakMemo((job: JobRecord): number | null => {
  const recentOf = (series: readonly (Leg | Track)[]): Result[] =>
    series.flatMap(({ results }) => results.slice(-RECENT_RESULTS)).sort((a, b) => a.order - b.order);
  return usualMsIn(recentOf(decidingTracksOf(job))) ?? usualMsIn(recentOf(job.legs)) ?? null;
});
