/** Judges jobs by the clock: overdue, failing for days, or no longer run. */

import { hasEnded, isOpen } from '../../../cellos/cell.ts';
import { type Bout, type Failure, latestOf, type Track } from '../../../cellos/runs/job-record.ts';
import { sourceOf } from '../../../cellos/runs/project.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { medianOf } from '../../../lib/sorted.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { LoadedJob } from '../jobs/loaded-jobs.ts';
import { lastOf } from '../runs/tallies.ts';
import { countBefore } from './group.ts';
import type { Age } from './reading.ts';

const [MINUTE_MS, DAY_MS] = [60_000, 86_400_000];
const FOR_DAYS_MS = 2 * DAY_MS;
/** A job must be idle this long to count as stopped, unless `SKIPPED_PIPELINES` pipelines have begun without it. */
const ABANDONED_MS = 7 * DAY_MS;
const SKIPPED_PIPELINES = 2;
const SAMPLED_RUNS = 40;
const FEWEST_INTERVALS = 4;
/** A schedule is steady only if this share of its intervals is within a tenth of the median interval. */
const [LEAST_STEADY_SHARE, TOLERANCE] = [0.7, 0.1];
const LEAST_GRACE_MS = 30 * MINUTE_MS;

const startOf = ({ startedAt, firstTime }: Run): number => startedAt ?? firstTime ?? Number.NaN;
const intervalsOf = (times: readonly number[]): number[] =>
  times.slice(1).map((time, index) => time - (times[index] as number));

const usualIntervalOf = weakMemo(
  ({ results }: Track) =>
    medianOf(intervalsOf(results.slice(-SAMPLED_RUNS).map(({ run }) => startOf(run)))) || 0,
);

/** The track's latest run, counting those with no result. */
function lastRunOf({ parts }: LoadedJob, track: Track): Run {
  const { run } = latestOf(track);
  const later = lastOf(parts, SAMPLED_RUNS).findLast(
    (own) => own.firstSeq > run.firstSeq && !hasEnded(own) && sourceOf(own.stated).branch === track.branch,
  );
  return later ?? run;
}

/** Whether a job no longer runs on a branch, so that its last result there says nothing of the present. */
export function hasStopped(context: Context, job: LoadedJob, track: Track): boolean {
  const { now = Number.NaN, at, store } = context;
  const isSilentFor = (ms: number, run: Run): boolean =>
    now - (timeOfRun(run) ?? now) > Math.max(ms, 3 * usualIntervalOf(track));
  if (!isSilentFor(DAY_MS, latestOf(track).run)) return false;
  const last = lastRunOf(job, track);
  const newer = store.cells.jobs.pipelines.newerThan(last.stated, SKIPPED_PIPELINES, at);
  const waitsForPipeline = last.stated.pipeline !== undefined && newer.length < SKIPPED_PIPELINES;
  return isSilentFor(waitsForPipeline ? ABANDONED_MS : DAY_MS, last);
}

export function ageOf(context: Context, job: LoadedJob, { track, failures }: Bout): Age {
  if (hasStopped(context, job, track)) return 'not-run-since';
  const [first, last] = [failures[0], failures.at(-1)] as [Failure, Failure];
  const lastedMs = (context.now ?? 0) - startOf(first.run);
  return first.result !== last.result && lastedMs > FOR_DAYS_MS ? 'days' : 'recent';
}

export interface Schedule {
  job: LoadedJob;
  /** The first run in each of the job's latest pipelines. */
  turns: Run[];
  everyMs: number;
  /** After this time the job is overdue. */
  lateAt: number;
}

/** The job's schedule, or undefined if its runs are not evenly spaced. Cached by the array with its newest runs. */
const scheduleOf = cached((context, _: readonly Run[], job: LoadedJob): Schedule | undefined => {
  const byPipeline = groupedBy(lastOf(job.parts, SAMPLED_RUNS), (run) => context.orderOf(run));
  const turns = Array.from(byPipeline.values(), ([first]) => first as Run);
  const intervals = intervalsOf(turns.map(startOf));
  const everyMs = medianOf(intervals) ?? 0;
  const steady = intervals.filter((ms) => Math.abs(ms - everyMs) <= TOLERANCE * everyMs).length;
  // An interval under a minute, which is cron's shortest, is not a schedule.
  if (
    !(everyMs >= 0.9 * MINUTE_MS) ||
    steady < Math.max(FEWEST_INTERVALS, LEAST_STEADY_SHARE * intervals.length)
  )
    return undefined;
  // Allow for the longest earlier pause, such as a weekend, up to four intervals.
  const pause = Math.min(Math.max(...intervals), 4 * everyMs);
  const grace = Math.min(2 * everyMs, Math.max(everyMs / 2, LEAST_GRACE_MS));
  return { job, turns, everyMs, lateAt: startOf(lastOf(job.parts, 1)[0] as Run) + pause + grace };
});

/**
 * The jobs that ran on a steady schedule and have stopped. A job is left out if its last run is open or failed (a
 * failure has its own row), if a gap in the stream may hide a later run, or if its pipelines go on without it.
 */
export function overdueAmong(context: Context, jobs: readonly LoadedJob[]): Schedule[] {
  const { now = Number.NaN, at = Infinity, store } = context;
  const lastRunOfJob = ({ parts }: LoadedJob): Run => parts.at(-1)?.at(-1) as Run;
  const late = jobs.flatMap((job) => {
    const last = lastRunOfJob(job);
    if (!(now - startOf(last) > MINUTE_MS) || isOpen(last) || last.state === 'failed') return [];
    const schedule = scheduleOf(context, job.parts.at(-1) ?? [], job);
    return schedule && now > schedule.lateAt && !store.gaps.hasBetween(last.lastSeq, at) ? schedule : [];
  });
  return late.filter(({ job, everyMs }) => {
    const last = lastRunOfJob(job);
    const order = context.orderOf(last);
    const ranInItsPipeline = ({ record }: LoadedJob): boolean =>
      record.legs.some(({ results }) => results[countBefore(results, order)]?.order === order);
    const hasRunSince = (other: LoadedJob): boolean =>
      startOf(lastRunOfJob(other)) > startOf(last) + everyMs / 2;
    return (
      last.stated.pipeline === undefined ||
      !jobs.some((other) => hasRunSince(other) && ranInItsPipeline(other))
    );
  });
}

/** A job that is overdue for this long was probably retired, and no longer counts as trouble. */
export const isRetired = ({ lateAt, everyMs }: Schedule, now = 0): boolean =>
  now - lateAt > Math.max(2 * ABANDONED_MS, 3 * everyMs);
