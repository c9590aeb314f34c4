import { decidingTracksOf, type JobRecord } from '../../../cellos/runs/job-record.ts';
import { sourceOf } from '../../../cellos/runs/project.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { byName, type Comparer, descending } from '../../../lib/order.ts';
import { projectQuery } from '../../query/ci-terms.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Query } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { countRuns, lastOf, type RunCounts, resultsIn, type Strip, stripOf } from '../runs/tallies.ts';
import type { LoadedJob } from './loaded-jobs.ts';
import { hasSeveralProjects, jobsAmongRuns, loadedJobs } from './loaded-jobs.ts';
import { latestResultsOf, usualMsOf } from './standing.ts';

export interface JobRow {
  key: string;
  name: string;
  /** Its project's name and filter, where several projects are loaded. */
  project: { name: string; q: Query } | undefined;
  /** The run that decides the job's state, or the latest run if none has a result. */
  last: Run;
  /** The branch of `last`, for a job whose results are all on topics. */
  topic: string | undefined;
  lastTime: number | undefined;
  counts: RunCounts;
  usualMs: number | undefined;
}

export type JobSortKey = 'state' | 'name' | 'rate' | 'runs' | 'duration' | 'last';

const DRAWN_RUNS = 30;
/** How many of a job's latest runs are searched for runs on its trunks. */
const RECENT_RUNS = 600;

/** The job's latest runs in the order of their pipelines. If it has a trunk, only the runs there. */
const recentOf = cached((context, record: JobRecord, parts: Parts): Strip => {
  const tracks = decidingTracksOf(record).filter(({ isTrunk }) => isTrunk);
  const isDrawn = ({ stated }: Run): boolean =>
    tracks.length === 0 || tracks.some(({ branch }) => branch === sourceOf(stated).branch);
  const drawn = lastOf(parts, RECENT_RUNS).filter(isDrawn).slice(-DRAWN_RUNS);
  return stripOf(drawn.sort((a, b) => context.orderOf(a) - context.orderOf(b)));
});

function rowOf(context: Context, [key, job]: [string, LoadedJob], namesProject: boolean): JobRow {
  const [result] = latestResultsOf(context, job);
  const newest = job.parts.at(-1)?.at(-1) as Run;
  const { name, project } = job.record;
  return {
    key,
    name,
    project: namesProject ? { name: project.name, q: projectQuery(project) } : undefined,
    last: result?.run ?? newest,
    topic: result?.track.isTrunk ? undefined : result?.track.branch,
    lastTime: newest.startedAt ?? newest.firstTime,
    counts: countRuns(job.parts),
    usualMs: usualMsOf(job.record) ?? undefined,
  };
}

const failureRateOf = ({ counts }: JobRow): number => counts.failed / Math.max(1, resultsIn(counts));
const knownRateOf = (job: JobRow): number | undefined =>
  resultsIn(job.counts) > 0 ? failureRateOf(job) : undefined;
/** Failing jobs come first. Among equals, a job of the trunks comes before one that runs only on topics. */
const urgencyOf = ({ last, topic }: JobRow): number =>
  2 * Number(last.state === 'failed') + Number(topic === undefined);

const ORDERS: Record<JobSortKey, Comparer<JobRow>> = {
  state: (a, b) => urgencyOf(b) - urgencyOf(a) || failureRateOf(b) - failureRateOf(a),
  name: () => 0,
  rate: (a, b) => descending(knownRateOf(a), knownRateOf(b)),
  runs: (a, b) => b.counts.total - a.counts.total,
  duration: (a, b) => descending(a.usualMs, b.usualMs),
  last: (a, b) => descending(a.lastTime, b.lastTime),
};

const pageOf = orderedList<JobRow>(({ key }) => key);

/** A row for each job, computed from those of its runs that match `q`. Throws QueryError. */
export function jobs(
  context: Context,
  question: ListQuestion<JobSortKey>,
): Rows<JobRow & { recent: Strip }> & { isPartial: boolean } {
  const { parts, isPartial } = findRuns(context, question.q);
  const namesProjects = hasSeveralProjects(loadedJobs(context));
  const all = jobsAmongRuns(context, parts);
  const rows = Array.from(all, (entry) => rowOf(context, entry, namesProjects));
  const order = (a: JobRow, b: JobRow): number =>
    ORDERS[question.sort.key](a, b) || byName(a.name, b.name) || byName(a.key, b.key);
  const page = pageOf(context, question, order, rows);
  const stripFor = (job?: LoadedJob): Strip => (job ? recentOf(context, job.record, job.parts) : stripOf([]));
  const shown = page.rows.map((row) => ({ ...row, recent: stripFor(all.get(row.key)) }));
  return { ...page, rows: shown, isPartial };
}
