import { pipelineKeyOf } from '../../../cellos/runs/job.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import type { Stated } from '../../../cellos/runs/stated.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import type { Context } from '../../state/context.ts';
import type { RunHistory } from '../runs/history.ts';
import { historyOf } from '../runs/history.ts';
import { lastOf } from '../runs/tallies.ts';
import type { Parts } from './by-job.ts';
import { jobsIn, runsOfJob } from './by-job.ts';
import { usualMsOf } from './jobs.ts';
export interface PipelineGrid {
  /** The job's latest pipelines, oldest first. */
  pipelines: Pick<Stated, 'pipeline' | 'platform'>[];
  /** This job first. Each has, for every pipeline, its runs there. */
  jobs: { name: string; runs: Pick<Run, 'firstSeq' | 'state'>[][] }[];
  moreJobs: number;
}

export interface JobDetail extends RunHistory {
  usualMs: number | undefined;
  grid: PipelineGrid;
}

const SHOWN_PIPELINES = 40;
const SHOWN_JOBS = 30;
const SHOWN_TRIES = 4;
const RECENT_RUNS = 1000;

const pipelinesIn = weakMemo((runs: readonly Run[]) =>
  groupedBy(runs, ({ stated }) => pipelineKeyOf(stated)),
);

function gridOf(context: Context, name: string, own: Parts): PipelineGrid {
  const latest = [...pipelinesIn(lastOf(own, RECENT_RUNS))].slice(-SHOWN_PIPELINES);
  const all = context.store.runs(context).map(({ runs }) => pipelinesIn(runs));
  const columns = latest.map(([key]) =>
    jobsIn(
      context,
      all.flatMap((pipelines) => pipelines.get(key) ?? []),
    ),
  );
  const names = latest.length > 0 ? [...new Set([name, ...columns.flatMap((jobs) => [...jobs.keys()])])] : [];
  return {
    pipelines: latest.map(([, [run]]) => ({
      pipeline: run?.stated.pipeline,
      platform: run?.stated.platform,
    })),
    jobs: names.slice(0, SHOWN_JOBS).map((job) => ({
      name: job,
      runs: columns.map((jobs) =>
        (jobs.get(job) ?? []).slice(-SHOWN_TRIES).map(({ firstSeq, state }) => ({ firstSeq, state })),
      ),
    })),
    moreJobs: Math.max(0, names.length - SHOWN_JOBS),
  };
}

/** Null if no run of this job is loaded. */
export function job(context: Context, { id }: { id: string }): JobDetail | null {
  const own = runsOfJob(context, id);
  return own.length === 0
    ? null
    : { ...historyOf(context, own), usualMs: usualMsOf(own), grid: gridOf(context, id, own) };
}
