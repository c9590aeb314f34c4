import { hasEnded, isOpen, tookOf } from '../../../cellos/cell.ts';
import type { JobRecord } from '../../../cellos/runs/job-record.ts';
import { projectOf, type Source, sourceOf } from '../../../cellos/runs/project.ts';
import type { Run, RunState } from '../../../cellos/runs/run.ts';
import type { Stated } from '../../../cellos/runs/stated.ts';
import { groupedBy, joined, pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { spanBetween } from '../../../lib/words.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import type { Store } from '../../state/store.ts';
import { loadedJobs } from '../jobs/loaded-jobs.ts';

/** What a pipeline's runs show so far. CellOS does not say when one is over, so more runs may always come. */
export interface Pipeline {
  /** The `seq` at which it began, which tells it from all others. */
  seq: number;
  /** What its first run stated. */
  stated: Stated;
  project: string;
  source: Source;
  runs: readonly Run[];
  state: RunState;
  startedAt: number | undefined;
  /** From the first start to the last end that was seen. */
  took: number | undefined;
  /** The durations of its runs that ended, added up. */
  machineMs: number | undefined;
  /** The names of the jobs whose last attempt failed. */
  failedJobs: readonly string[];
  retriedCount: number;
  noResultCount: number;
}

export const jobsOf = (context: Context, runs: readonly Run[]): string[] =>
  runs.length === 0 ? [] : [...new Set(runs.map((run) => context.jobOf(run)))];

/** Runs by the `seq` at which their pipeline began. */
export const pipelinesIn = cached((context, runs: readonly Run[]) =>
  groupedBy(runs, (run) => (run.stated.pipeline === undefined ? undefined : context.orderOf(run))),
);

/** A job's results that failed, and those that include a retry, as the overview reads them. */
const troublesOf = weakMemo(({ legs }: JobRecord) => ({
  failed: joined(legs.map(({ results }) => results.filter(({ hasFailed }) => hasFailed))),
  retried: joined(legs.map(({ results }) => results.filter(({ isRetried }) => isRetried))),
}));

function timesOf(runs: readonly Run[]): Pick<Pipeline, 'startedAt' | 'took' | 'machineMs'> {
  let startedAt: number | undefined;
  let endedAt: number | undefined;
  let machineMs: number | undefined;
  for (const run of runs) {
    const start = run.startedAt ?? run.firstTime;
    if (start !== undefined) startedAt = Math.min(start, startedAt ?? start);
    if (!hasEnded(run) || run.endedAt === undefined) continue;
    endedAt = Math.max(run.endedAt, endedAt ?? run.endedAt);
    machineMs = (machineMs ?? 0) + (tookOf(run, undefined) ?? 0);
  }
  return { startedAt, took: spanBetween(startedAt, endedAt), machineMs };
}

/** Whether a run began after a run with no result ended or lapsed. If it began sooner, it may be a leg, not a retry. */
const replaces = ({ firstTime = -Infinity }: Run, silent: Run): boolean =>
  firstTime > (silent.endedAt ?? silent.lapsesAt ?? Infinity);
const isRetrying = (later: Run, failed: Run): boolean => isOpen(later) && later.firstSeq > failed.seq;

const pipelineOf = cached(
  (
    context,
    first: Run,
    seq: number,
    parts: Parts,
    failed: readonly Run[],
    retried: readonly Run[],
  ): Pipeline => {
    const runs = parts.length === 1 ? (parts[0] as Run[]) : joined(parts);
    const stands = (run: Run, follows: (later: Run, run: Run) => boolean): boolean =>
      !runs.some((later) => follows(later, run) && context.jobOf(later) === context.jobOf(run));
    const noResult = runs.filter((run) => !hasEnded(run) && stands(run, replaces));
    const unfailed = noResult.length === 0 ? 'succeeded' : noResult.some(isOpen) ? 'running' : 'unknown';
    const { startedAt, took, machineMs } = timesOf(runs);
    return {
      seq,
      stated: first.stated,
      project: projectOf(first.stated).name,
      source: sourceOf(first.stated),
      runs,
      state: failed.some((run) => stands(run, isRetrying)) ? 'failed' : unfailed,
      startedAt,
      took,
      machineMs,
      failedJobs: jobsOf(context, failed).sort(),
      retriedCount: jobsOf(context, retried).length,
      noResultCount: jobsOf(context, noResult).length,
    };
  },
);

const pipelinesAmong = cached((context, _: Store, parts: Parts): readonly Pipeline[] => {
  const troubles = Array.from(loadedJobs(context).values(), ({ record }) => troublesOf(record));
  const [failed, retried] = (['failed', 'retried'] as const).map((kind) => {
    const bySeq = new Map<number, Run[]>();
    for (const ofJob of troubles) for (const { order, run } of ofJob[kind]) pushTo(bySeq, order, run);
    return bySeq;
  });
  const byPipeline = new Map<number, Run[][]>();
  for (const runs of parts) for (const [seq, own] of pipelinesIn(context, runs)) pushTo(byPipeline, seq, own);
  return Array.from(byPipeline, ([seq, own]) =>
    pipelineOf(context, own[0]?.[0] as Run, seq, own, failed?.get(seq) ?? [], retried?.get(seq) ?? []),
  );
});

/** Every pipeline that had begun by the moment shown, oldest first. */
export const loadedPipelines = (context: Context): readonly Pipeline[] =>
  pipelinesAmong(context, context.store, context.runs());
