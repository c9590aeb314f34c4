import { masked } from '../../../cellos/masking.ts';
import type { Result } from '../../../cellos/runs/job-record.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import type { Stated } from '../../../cellos/runs/stated.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { placeQuery, projectQuery } from '../../query/ci-terms.ts';
import { type OrProblem, orProblem } from '../../query/query-error.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { allOf, named, type Query } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import { type Landmark, landmarkOf } from '../incidents/incident.ts';
import { legWords } from '../incidents/words.ts';
import { pipelinesIn } from '../pipelines/loaded-pipelines.ts';
import { historyOf, type RunHistory } from '../runs/history.ts';
import { type Jobs, jobsAmongRuns, type LoadedJob, loadedJobs } from './loaded-jobs.ts';
import { latestResultsOf, usualMsIn, usualMsOf } from './standing.ts';
export interface PipelineGrid {
  /** The job's latest pipelines, oldest first. */
  pipelines: Stated[];
  /** A row for each job, this job first. `runs` has the job's last few runs in each of `pipelines`. */
  jobs: { name: string; runs: Pick<Run, 'firstSeq' | 'state'>[][] }[];
  moreJobs: number;
}

/** The state of one leg of the job, on one branch of one project. */
export interface JobStanding {
  /** The project, branch and leg in words, masked. */
  where: string;
  /** Narrows the job's runs to this leg's. */
  q: Query;
  last: Run;
  /** The first failure since the leg last passed on this branch. Undefined if it is not failing. */
  failingSince: Landmark | undefined;
  usualMs: number | undefined;
}

export interface JobDetail extends RunHistory {
  standings: JobStanding[];
  /** The job's usual duration. Undefined if the matching runs are of several projects. */
  usualMs: number | undefined;
  grid: PipelineGrid;
}

const SHOWN_PIPELINES = 40;
const SHOWN_JOBS = 30;
const SHOWN_TRIES = 4;
const RECENT_RUNS = 1000;

function gridOf(context: Context, name: string, own: readonly Run[]): PipelineGrid {
  const latest = [...pipelinesIn(context, own.slice(-RECENT_RUNS))]
    .sort(([a], [b]) => a - b)
    .slice(-SHOWN_PIPELINES);
  const all = context.runs().map((runs) => pipelinesIn(context, runs));
  const runsIn = (order: number): Run[] => all.flatMap((pipelines) => pipelines.get(order) ?? []);
  const columns = latest.map(([order]) => groupedBy(runsIn(order), (run) => context.jobOf(run)));
  const names = latest.length > 0 ? [...new Set([name, ...columns.flatMap((jobs) => [...jobs.keys()])])] : [];
  return {
    pipelines: latest.map(([, [run]]) => (run as Run).stated),
    jobs: names.slice(0, SHOWN_JOBS).map((job) => ({
      name: job,
      runs: columns.map((jobs) =>
        (jobs.get(job) ?? []).slice(-SHOWN_TRIES).map(({ firstSeq, state }) => ({ firstSeq, state })),
      ),
    })),
    moreJobs: Math.max(0, names.length - SHOWN_JOBS),
  };
}

function standingOf({ run, track, hasFailed }: Result, namesProject: boolean): JobStanding {
  const { branch, leg, results } = track;
  const { project, failures } = leg.job;
  const first = hasFailed
    ? failures.findLast(({ bout }) => bout.track === track)?.bout.failures[0]
    : undefined;
  const where = [namesProject && masked(project.name), branch && masked(branch), legWords(leg)];
  return {
    where: where.filter(Boolean).join(' · '),
    q: allOf(
      namesProject && projectQuery(project),
      branch !== undefined && named('branch', branch),
      ...leg.places.map(placeQuery),
    ),
    last: run,
    failingSince: first && landmarkOf(first.run),
    usualMs: usualMsIn(results),
  };
}

/** The details of the job named `id`, from its runs that match `q`. Null if no job of that name is loaded. */
export function job(
  context: Context,
  { id, q = '', around }: { id: string; q?: string; around?: number },
): OrProblem<JobDetail> | null {
  const ofName = (jobs: Jobs): LoadedJob[] => [...jobs.values()].filter(({ record }) => record.name === id);
  if (ofName(loadedJobs(context)).length === 0) return null;
  return orProblem(() => {
    const jobs = ofName(jobsAmongRuns(context, findAllRuns(context, q)));
    const own = joined(jobs.flatMap(({ parts }) => parts)).sort((a, b) => a.firstSeq - b.firstSeq);
    const [only, other] = jobs;
    return {
      ...historyOf(context, [own], around),
      standings: jobs
        .flatMap((one) => latestResultsOf(context, one))
        .sort((a, b) => Number(b.hasFailed) - Number(a.hasFailed))
        .slice(0, SHOWN_JOBS)
        .map((result) => standingOf(result, other !== undefined)),
      usualMs: (only && !other ? usualMsOf(only.record) : null) ?? undefined,
      grid: gridOf(context, id, own),
    };
  });
}
