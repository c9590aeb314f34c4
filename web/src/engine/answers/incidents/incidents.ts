import { hasEnded } from '../../../cellos/cell.ts';
import type { Course } from '../../../cellos/runs/course.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { timeOfRun } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/joined.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import type { Parts } from '../jobs/by-job.ts';
import { byJob } from '../jobs/by-job.ts';
import { extentOf, lastOf, passesIn } from '../runs/tallies.ts';
import { coarseParts } from './coarse-parts.ts';
import type { Condition } from './conditions.ts';
import type { Judged } from './failures.ts';
import { incidentOf } from './failures.ts';
import { groupsOf } from './groups.ts';
import type { Incident } from './incident.ts';
import { slowdownOf } from './slowdown.ts';

const LONGEST_NEW_MS = 3_600_000;
/** However young the fleet, an incident is dormant only after this long, or after so many runs of any job. */
const [LEAST_QUIET_MS, LATEST_RUNS] = [60_000, 30];
/** What one run counts for, in the order of the incidents. */
const WEIGHTS: Record<Course, number> = { failing: 4, new: 4, flaky: 1, slower: 0.5, recovered: 0 };
const DORMANT_WEIGHT = 1 / 5;
/** The overview's range, the sidebar's, and one to go back to. */
const KEPT_RANGES = 3;

/** Kept with one of its runs. The arguments are a group's, spelt out so that they can be compared. */
const judgedOf = cached(
  (
    context,
    example: Run,
    symptom: string,
    condition: Condition | undefined,
    isOnlyThere: boolean,
    q: string,
    whyQ: string | undefined,
    parts: Parts,
    jobs: readonly (readonly [string, Parts])[],
  ) => incidentOf(context, { symptom, example, condition, isOnlyThere, q, whyQ, parts }, new Map(jobs)),
  KEPT_RANGES,
);

/** Kept with the job's newest passes. */
const slowdownIn = cached(
  (_, __: readonly Run[], job: string, passes: Parts, jobCount: number) =>
    slowdownOf(job, joined(passes), jobCount) ?? null,
  KEPT_RANGES,
);

const incidentsAmong = cached((context, _: Store, fine: Parts): (Incident | Judged)[] => {
  const ended = coarseParts(context, fine);
  const passParts = ended.map(passesIn);
  const endedOfJobs = byJob(context, ended);
  const passesOfJobs = byJob(context, passParts);
  const joinedOf = weakMemo(joined<Run>);
  const passes = { all: joined(passParts), ofJob: (job: string) => joinedOf(passesOfJobs.get(job) ?? []) };
  const failures = groupsOf(context, ended, passes).map((group) => {
    const { symptom, example, condition, isOnlyThere, q, whyQ, parts } = group;
    const jobs = [...byJob(context, parts).keys()].map((job) => [job, endedOfJobs.get(job) ?? []] as const);
    return judgedOf(context, example, symptom, condition, isOnlyThere, q, whyQ, parts, jobs);
  });
  const jobCount = 2 ** Math.ceil(Math.log2(passesOfJobs.size));
  const slowdowns = [...passesOfJobs].flatMap(
    ([job, own]) => slowdownIn(context, own.at(-1) ?? [], job, own, jobCount) ?? [],
  );
  return [...failures, ...slowdowns];
}, KEPT_RANGES);

/** The first array that had just these runs. Most events end no run, and then change no incident. */
const sameRuns = cached((_, __: Run, runs: readonly Run[]) => runs, KEPT_RANGES);
const endedIn = cached((context, runs: readonly Run[]) => {
  const ended = runs.filter(hasEnded);
  return ended[0] ? sameRuns(context, ended[0], ended) : ended;
});

/** The incidents among some runs, worst first. */
export function incidentsOf(context: Context, parts: Parts): Incident[] {
  const { now = Number.NaN } = context;
  // Lately is the last tenth of the time that the runs span.
  const latelyMs = Math.min(
    LONGEST_NEW_MS,
    Math.max(0, now - (parts[0] ? extentOf(parts[0]).earliest : now)) / 10,
  );
  const latestFrom = lastOf(parts, LATEST_RUNS)[0]?.firstSeq ?? 0;
  const ended = parts.map((runs) => endedIn(context, runs)).filter(({ length }) => length > 0);
  const incidents = incidentsAmong(context, context.store, ended).map((incident): Incident => {
    if (incident.course === 'recovered' || !('patienceMs' in incident)) return incident;
    const isNew = incident.course === 'failing' && (timeOfRun(incident.first) ?? -Infinity) >= now - latelyMs;
    const quietMs = now - (incident.lastRunTime ?? now);
    const hasFleetMovedOn = quietMs > LEAST_QUIET_MS || incident.last.firstSeq < latestFrom;
    const isDormant = hasFleetMovedOn && quietMs > Math.max(latelyMs, incident.patienceMs);
    return { ...incident, course: isNew ? 'new' : incident.course, isDormant };
  });
  const weightOf = ({ course, count, isDormant }: Incident): number =>
    count * WEIGHTS[course] * (isDormant ? DORMANT_WEIGHT : 1);
  return incidents.sort(
    (a, b) => weightOf(b) - weightOf(a) || b.count - a.count || a.first.firstSeq - b.first.firstSeq,
  );
}
