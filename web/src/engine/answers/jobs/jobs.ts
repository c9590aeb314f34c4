import { decidingTracksOf, type JobRecord, type Result } from '../../../cellos/runs/job-record.ts';
import { sourceOf } from '../../../cellos/runs/project.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { byName, descending } from '../../../lib/order.ts';
import { projectQuery } from '../../query/ci-terms.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Query } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { countRuns, lastOf, type RunCounts, resultsIn, type Strip, stripOf } from '../runs/tallies.ts';
import { hasSeveralProjects, jobsAmongRuns, loadedJobs } from './loaded-jobs.ts';
import { latestResultsOf, usualMsOf } from './standing.ts';

export interface JobRow {
  key: string;
  name: string;
  /** Its project's name and filter, where several projects are loaded. */
  project: { name: string; q: Query } | undefined;
  /** The run that decides the job's state, or the latest run if none has a result. */
  last: Run;
  /** The topic branch of that result, for a job that has run on no trunk. */
  topic: string | undefined;
  lastTime: number | undefined;
  counts: RunCounts;
  usualMs: number | undefined;
  recent: Strip;
}

export type JobSortKey = 'state' | 'name' | 'rate' | 'runs' | 'duration' | 'last';

const DRAWN_RUNS = 30;
/** How many of a job's latest runs are searched for runs on its trunks. */
const RECENT_RUNS = 600;

/** The cache key is the array with the job's newest runs. */
const rowOf = cached(
  (
    context,
    _: readonly Run[],
    key: string,
    record: JobRecord,
    parts: Parts,
    result: Result | undefined,
    namesProject: boolean,
  ): JobRow => {
    const latest = lastOf(parts, RECENT_RUNS);
    const newest = latest.at(-1) as Run;
    const { name, project } = record;
    const trunks = new Set(decidingTracksOf(record).map(({ branch }) => branch));
    const drawn = result?.track.isTrunk
      ? latest.filter(({ stated }) => trunks.has(sourceOf(stated).branch))
      : latest;
    return {
      key,
      name,
      project: namesProject ? { name: project.name, q: projectQuery(project) } : undefined,
      last: result?.run ?? newest,
      topic: result?.track.isTrunk ? undefined : result?.track.branch,
      lastTime: newest.startedAt ?? newest.firstTime,
      counts: countRuns(parts),
      usualMs: usualMsOf(record) ?? undefined,
      recent: stripOf(drawn.slice(-DRAWN_RUNS).sort((a, b) => context.orderOf(a) - context.orderOf(b))),
    };
  },
);

const failureRateOf = ({ counts }: JobRow): number => counts.failed / Math.max(1, resultsIn(counts));
const knownRateOf = (job: JobRow): number | undefined =>
  resultsIn(job.counts) > 0 ? failureRateOf(job) : undefined;
/** Failing jobs come first. Among equals, a job of the trunks comes before one that runs only on topics. */
const urgencyOf = ({ last, topic }: JobRow): number =>
  2 * Number(last.state === 'failed') + Number(topic === undefined);

const ORDERS: Record<JobSortKey, (a: JobRow, b: JobRow) => number> = {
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
): Rows<JobRow> & { isPartial: boolean } {
  const { parts, isPartial } = findRuns(context, question.q);
  const namesProjects = hasSeveralProjects(loadedJobs(context));
  const rows = Array.from(jobsAmongRuns(context, parts), ([key, job]) => {
    const [result] = latestResultsOf(context, job);
    return rowOf(context, job.parts.at(-1) ?? [], key, job.record, job.parts, result, namesProjects);
  });
  const order = (a: JobRow, b: JobRow): number =>
    ORDERS[question.sort.key](a, b) || byName(a.name, b.name) || byName(a.key, b.key);
  return { ...pageOf(context, question, order, rows), isPartial };
}
