import { hasEnded, isOpen, tookOf } from '../../../cellos/cell.ts';
import type { JobRecord } from '../../../cellos/runs/job-record.ts';
import { lastAttemptsOf, usualWidthOf } from '../../../cellos/runs/legs.ts';
import { projectOf, type Source, sourceOf } from '../../../cellos/runs/project.ts';
import type { Run, RunState } from '../../../cellos/runs/run.ts';
import type { Stated } from '../../../cellos/runs/stated.ts';
import { joined } from '../../../lib/joined.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import { spanBetween } from '../../../lib/words.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { gathered, type Parts } from '../jobs/by-job.ts';
import { loadedJobs } from '../jobs/loaded-jobs.ts';

/** What a pipeline's runs show so far. CellOS does not say when one is over, so more runs may always come. */
export interface Pipeline extends Source {
  /** The `seq` at which it began, which tells it from all others. */
  seq: number;
  id: string;
  /** What its first run stated. */
  stated: Stated;
  state: RunState;
  startedAt: number | undefined;
  /** From the first start to the last end that was seen. */
  took: number | undefined;
  /** The durations of its runs that ended, added up. */
  machineMs: number | undefined;
  jobCount: number;
  /** The names of the jobs whose last attempt failed. */
  failedJobs: string[];
  retriedCount: number;
  noResultCount: number;
}

/** Runs by the `seq` at which their pipeline began. */
export const pipelinesIn = cached((context, runs: readonly Run[]) =>
  groupedBy(
    runs.filter(({ stated }) => stated.pipeline !== undefined),
    (run) => context.orderOf(run),
  ),
);

const troubledResultsOf = weakMemo(({ legs }: JobRecord) =>
  legs.flatMap(({ results }) => {
    const width = usualWidthOf(results.map(({ runs }) => runs));
    return results
      .filter(({ hasFailed, runs }) => hasFailed || runs.length > 1)
      .map((result) => ({
        ...result,
        isRetried: lastAttemptsOf(result.runs, width).length < result.runs.length,
      }));
  }),
);

/** `failed` and `retried` are the last attempts of the jobs that did so, as the overview reads them. */
const pipelineOf = cached(
  (context, first: Run, parts: Parts, failed: readonly Run[], retried: readonly Run[]): Pipeline => {
    const runs = joined(parts);
    const jobsOf = (some: readonly Run[]): string[] => [...new Set(some.map((run) => context.jobOf(run)))];
    const isRunAgain = (run: Run, isLater: (other: Run) => boolean): boolean =>
      runs.some((other) => isLater(other) && context.jobOf(other) === context.jobOf(run));
    // A run that began while a silent one might still have been going may be another leg, and not its retry.
    const noResult = runs.filter(
      (run) =>
        !hasEnded(run) &&
        !isRunAgain(
          run,
          ({ firstTime = -Infinity }) => firstTime > (run.endedAt ?? run.lapsesAt ?? Infinity),
        ),
    );
    const hasFailed = failed.some(
      (run) => !isRunAgain(run, (other) => isOpen(other) && other.firstSeq > run.seq),
    );
    const waiting = noResult.some(isOpen) ? 'running' : 'unknown';

    let [startedAt, endedAt, machineMs]: (number | undefined)[] = [];
    for (const run of runs) {
      const start = run.startedAt ?? run.firstTime;
      if (start !== undefined) startedAt = Math.min(start, startedAt ?? start);
      if (!hasEnded(run) || run.endedAt === undefined) continue;
      endedAt = Math.max(run.endedAt, endedAt ?? run.endedAt);
      machineMs = (machineMs ?? 0) + (tookOf(run, undefined) ?? 0);
    }
    const { stated } = first;
    return {
      ...sourceOf(stated),
      project: projectOf(stated).name || undefined,
      seq: context.orderOf(first),
      id: stated.pipeline ?? '',
      stated,
      state: hasFailed ? 'failed' : noResult.length > 0 ? waiting : 'succeeded',
      startedAt,
      took: spanBetween(startedAt, endedAt),
      machineMs,
      jobCount: jobsOf(runs).length,
      failedJobs: jobsOf(failed).sort(),
      retriedCount: jobsOf(retried).length,
      noResultCount: jobsOf(noResult).length,
    };
  },
);

const pipelinesAmong = cached((context, _: Store, parts: Parts): readonly Pipeline[] => {
  const results = [...loadedJobs(context).values()].flatMap(({ record }) => troubledResultsOf(record));
  const troubled = groupedBy(results, ({ order }) => order);
  return Array.from(gathered(parts.map((runs) => pipelinesIn(context, runs))), ([seq, own]) => {
    const ofPipeline = troubled.get(seq) ?? [];
    const runsThat = (flag: 'hasFailed' | 'isRetried'): Run[] =>
      ofPipeline.filter((result) => result[flag]).map(({ run }) => run);
    return pipelineOf(context, own[0]?.[0] as Run, own, runsThat('hasFailed'), runsThat('isRetried'));
  });
});

/** Every pipeline that had begun by the moment shown, oldest first. */
export const loadedPipelines = (context: Context): readonly Pipeline[] =>
  pipelinesAmong(
    context,
    context.store,
    context.store.runs(context).map(({ runs }) => runs),
  );
