import { type Bout, type JobRecord, type Leg, latestOf } from '../../../cellos/runs/job-record.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { resumable } from '../../../lib/resumable.ts';
import type { Test } from '../../query/record-query.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../../state/run-index.ts';
import type { Store } from '../../state/store.ts';
import { type Jobs, loadedJobsInTurns } from '../jobs/loaded-jobs.ts';
import { type Assessment, assess } from './assessment.ts';
import { failureRow } from './failure-row.ts';
import { type Group, isLatest, stands } from './group.ts';
import { byFailures } from './group-cache.ts';
import type { Incident } from './incident.ts';
import { overdueRow, slowerRow } from './other-rows.ts';
import { type Age, type Reading, readingOf, standingGroupsOf } from './reading.ts';
import { ageOf, isRetired, overdueAmong } from './schedule.ts';
import { firstSlowOf, type Slowdown, slowdownsOf, slowedTogether } from './slowdown.ts';
import { legWords, type Setting } from './words.ts';

/** What is needed to count and sort an incident. `row` builds its text, which only listed incidents need. */
export interface RankedIncident {
  /** The incident is failing or overdue now, so every range lists it and the sidebar counts it. */
  isCurrent: boolean;
  /** When the incident was last seen, or when the last of its jobs became overdue. */
  time: number;
  /** A few of the failing cells, to link the incident to formations with those members. */
  cells: string[];
  rank: number;
  /** Orders the incidents of one rank, the highest value first. */
  recency: number;
  row(context: Context): Incident;
}

const RANKS = [
  'broke',
  'overdue',
  'chronic',
  'slower',
  'flaky',
  'wide',
  'dormant',
  'recovered',
  'folded',
  'branch',
] as const;
const rankOf = (name: (typeof RANKS)[number]): number => RANKS.indexOf(name);
const NAMED_CELLS = 4;
/** One cache entry each for all runs, for the overview's filter, and for the previous filter. */
const KEPT_FILTERS = 3;

function rankOfFailures({ group: { kind }, course, isDormant }: Assessment): number {
  if (isDormant) return rankOf('dormant');
  if (course === 'new' || course === 'failing')
    return rankOf(kind === 'never-passed' || kind === 'for-days' ? 'chronic' : 'broke');
  if (kind === 'pipeline') return rankOf('wide');
  return rankOf(kind === 'lone' || kind === 'mended' ? 'folded' : course);
}

const readingAmong = cached((context, _: Store, jobs: JobRecord[]) => resumable(readingOf(context, jobs)));
const standingBoutsOf = weakMemo(({ failures }: JobRecord) =>
  failures.filter((failure) => stands(failure) && isLatest(failure)).map(({ bout }) => bout),
);
const sameSet = cached((_, __: Store, bouts: Bout[]) => new Set(bouts));
const recordsOf = (jobs: Jobs): JobRecord[] => Array.from(jobs.values(), ({ record }) => record);

const slowdownsIn = cached((_, __: Leg, legs: readonly Leg[], legCount: number) =>
  slowdownsOf(legs, legCount),
);

const settingOf = cached((_, __: Store, fleet: readonly JobRecord[], isCutOff: boolean): Setting => {
  const projects = [...new Map(fleet.map(({ project }) => [project.key, project])).values()];
  const orders = fleet.flatMap(({ legs }) => legs.map(({ results }) => results[0]?.order ?? Infinity));
  return {
    fleet,
    hasProjects: projects.length > 1,
    namesProjects: new Set(projects.flatMap(({ name }) => name || [])).size > 1,
    firstOrder: orders.reduce((a, b) => Math.min(a, b), Infinity),
    isCutOff,
  };
});

/** Returns the same assessment while a group is unchanged, so that the group's row can be cached too. */
const judged = byFailures(
  (failures, kind: Group['kind'], place: Group['place'], isOnlyThere: boolean, stopped: Set<Bout>) => {
    const assessment = assess({ kind, failures, place, isOnlyThere }, stopped);
    const rank = rankOfFailures(assessment);
    const isCurrent = rank <= rankOf('chronic');
    const standing = assessment.course === 'branch' ? [] : failures.filter(stands);
    const cells = [...new Set(standing.map(({ run }) => run.id))].slice(-NAMED_CELLS);
    const recency = isCurrent ? assessment.onset.result.order : assessment.last.run.firstSeq;
    const time = timeOfRun(assessment.last.run) ?? Infinity;
    return { assessment, isCurrent, time, cells, rank, recency };
  },
);

/** The runs that a filter lets through, or undefined for all. */
type Matches = Parts | undefined;

const testOf = (matches: Matches): Test<Run> => {
  const runs = matches && new Set(joined(matches));
  return (run) => runs?.has(run) ?? true;
};

const entriesAmong = cached(
  (context, reading: Reading, setting: Setting, ages: readonly Age[], matches: Matches): RankedIncident[] => {
    const bouts = setting.fleet.flatMap(standingBoutsOf);
    const ageByBout = new Map(bouts.map((bout, index) => [bout, ages[index]]));
    const ageOfBout = (bout: Bout): Age => ageByBout.get(bout) ?? 'recent';
    const stopped = sameSet(context, context.store, groupedBy(bouts, ageOfBout).get('not-run-since') ?? []);
    const isMatch = testOf(matches);
    const groups = [...reading.groups, ...standingGroupsOf(reading.standing, ageOfBout)];
    const ofFailures = groups.flatMap(
      ({ kind, failures: all, place, isOnlyThere = false }): RankedIncident | [] => {
        const failures = matches ? all.filter(({ run }) => isMatch(run)) : all;
        const entry = failures[0] && judged(context, failures, kind, place, isOnlyThere, stopped);
        return entry ? { ...entry, row: (asked) => failureRow(asked, entry.assessment, setting) } : [];
      },
    );

    const legs = setting.fleet.flatMap((job) => job.legs);
    // Rounded up to a power of two, so that a new job does not invalidate the cached slowdowns of all others.
    const legCount = 2 ** Math.ceil(Math.log2(legs.length));
    const namesakes = groupedBy(legs, (leg) => `${leg.job.name}\0${legWords(leg)}`);
    const slowdowns = [...namesakes.values()]
      .flatMap((own) => slowdownsIn(context, own[0] as Leg, own, legCount))
      .filter(({ passes, onset }) => passes.slice(onset).some(({ run }) => isMatch(run)));
    const ofSlowdowns = slowedTogether(slowdowns).map(
      (cluster): RankedIncident => ({
        isCurrent: false,
        time: Math.max(...cluster.map(({ leg }) => timeOfRun(latestOf(leg).run) ?? Infinity)),
        cells: [],
        rank: rankOf('slower'),
        recency: firstSlowOf(cluster[0] as Slowdown).order,
        row: (asked) => slowerRow(asked, cluster, setting, isMatch),
      }),
    );
    return [...ofFailures, ...ofSlowdowns];
  },
  KEPT_FILTERS,
);

/**
 * The incidents of the loaded history, current ones first. `matches` limits the runs that each incident counts.
 * Grouping and recovery still use all runs, so that a filter that hides passes cannot make a job look broken.
 */
export function incidentsOf(context: Context, loaded: Jobs, matches?: Parts): RankedIncident[] {
  const { store, now } = context;
  const jobs = [...loaded.values()];
  const reading = readingAmong(context, store, recordsOf(loaded)).finish();
  const setting = settingOf(context, store, recordsOf(loaded), (store.log.segments()[0]?.firstSeq ?? 1) > 1);
  const ages = jobs.flatMap((job) => standingBoutsOf(job.record).map((bout) => ageOf(context, job, bout)));
  const entries = [...entriesAmong(context, reading, setting, ages, matches)];

  const late = overdueAmong(context, jobs);
  const isMatch = testOf(late.length > 0 ? matches : undefined);
  const stopped = late.filter(({ turns }) => turns.some(isMatch));
  for (const [isGone, schedules] of groupedBy(stopped, (schedule) => isRetired(schedule, now))) {
    const time = Math.max(...schedules.map(({ lateAt }) => lateAt));
    const row = (): Incident => ({ ...overdueRow(schedules, setting), key: `overdue ${isGone}` });
    const rank = rankOf(isGone ? 'dormant' : 'overdue');
    entries.push({ isCurrent: !isGone, time, cells: [], rank, recency: 0, row });
  }
  return entries.sort((a, b) => a.rank - b.rank || b.recency - a.recency);
}

/** Does the slow part of `incidentsOf` without holding up live events, and gives the jobs to call it with. */
export async function readInTurns(context: Context): Promise<Jobs> {
  const jobs = await loadedJobsInTurns(context);
  await context.inTurns(readingAmong(context, context.store, recordsOf(jobs)).steps);
  return jobs;
}
