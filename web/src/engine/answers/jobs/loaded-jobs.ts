import { type JobPart, type JobRecord, jobRecordOf, roundOf } from '../../../cellos/runs/job-record.ts';
import { projectOf } from '../../../cellos/runs/project.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy, pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { resumable } from '../../../lib/resumable.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import type { Store } from '../../state/store.ts';
import { endedIn } from '../runs/tallies.ts';
import { coarseParts } from './coarse-parts.ts';

/** One job of one project, with its loaded runs. The overview, Jobs and the sidebar all go by its record. */
export interface LoadedJob {
  record: JobRecord;
  /** All the job's runs. Unlike `record.runs`, this includes runs that have neither passed nor failed. */
  parts: Parts;
}

/** By `jobKeyOf`. */
export type Jobs = ReadonlyMap<string, LoadedJob>;

const jobKeyOf = (context: Context, run: Run): string =>
  `${projectOf(run.stated).key}\0${context.jobOf(run)}`;

/** One cache entry for all runs, and one for a list's filter. */
const KEPT_FILTERS = 2;

const jobKeysIn = cached((context, runs: readonly Run[]) => groupedBy(runs, (run) => jobKeyOf(context, run)));

const partOf = cached((context, runs: readonly Run[]): JobPart => {
  const byPipeline = groupedBy(runs, (run) => context.orderOf(run));
  const rounds = Array.from(byPipeline, ([order, own]) => roundOf(order, own));
  return { name: context.jobOf(runs[0] as Run), runs, rounds };
});

/** The job's record, cached on its first run. The key has only ended runs, so open runs do not expire it. */
const recordOf = cached(
  (context, first: Run, ended: Parts) =>
    jobRecordOf(
      context.jobOf(first),
      projectOf(first.stated),
      ended.map((runs) => partOf(context, runs)),
    ),
  KEPT_FILTERS,
);

/** Builds the jobs of these runs, and yields after each step that may be slow. */
function* buildJobs(context: Context, parts: Parts): Generator<void, Jobs> {
  const byKey = new Map<string, Run[][]>();
  for (const runs of parts) {
    for (const [key, own] of jobKeysIn(context, runs)) pushTo(byKey, key, own);
    yield;
  }
  const jobs = new Map<string, LoadedJob>();
  for (const [key, own] of byKey) {
    const ended = own.map(endedIn).filter(({ length }) => length > 0);
    jobs.set(key, { record: recordOf(context, own[0]?.[0] as Run, ended), parts: own });
    yield;
  }
  return jobs;
}

const jobsAmong = cached(
  (context, _: Store, parts: Parts) => resumable(buildJobs(context, parts)).finish(),
  KEPT_FILTERS,
);

/** The jobs of these runs, judged by these runs alone. */
export const jobsAmongRuns = (context: Context, parts: Parts): Jobs =>
  jobsAmong(context, context.store, coarseParts(context, parts));

/** Every job that had run by the moment shown. */
export const loadedJobs = (context: Context): Jobs => jobsAmongRuns(context, context.runs());

/** As `loadedJobs`, without holding up live events. Runs that come meanwhile are left out. */
export async function loadedJobsInTurns(context: Context): Promise<Jobs> {
  const parts = context.runs();
  // This fills the caches. The jobs are then built again at once, in case older history came in between.
  await context.inTurns(buildJobs(context, coarseParts(context, parts)));
  return jobsAmongRuns(context, parts);
}

export const loadedJobOf = (context: Context, run: Run): LoadedJob | undefined =>
  loadedJobs(context).get(jobKeyOf(context, run));

/** Whether rows must name the project: several projects have names, or one job name occurs in several projects. */
export const hasSeveralProjects = weakMemo((jobs: Jobs): boolean => {
  const records = Array.from(jobs.values(), ({ record }) => record);
  const named = new Set(records.flatMap(({ project }) => (project.name ? project.key : [])));
  return named.size > 1 || new Set(records.map(({ name }) => name)).size < records.length;
});
