/** Do the failures share a reason, or are they stages of one outage of a secret broker? */

import type { Failure, JobRecord } from '../../../cellos/runs/job-record.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { secretFailureOf } from '../../../cellos/secret-failure.ts';
import { groupedBy, pushTo } from '../../../lib/lists.ts';
import { countBegun, passesIn } from '../runs/tallies.ts';
import { hasLostReason, jobsOf } from './group.ts';

/** Failures this close together are of one episode, even if a run passed between them. */
const SAME_EPISODE_MS = 15 * 60_000;
/** Failures this far apart are separate episodes, even if no run passed between them. */
const LONGEST_SILENCE_MS = 24 * 3_600_000;

const seqOf = ({ run }: Failure): number => run.lastSeq;
const outageOf = (run: Run): string | undefined => secretFailureOf(run.reason)?.outage;
const msBetween = (a: Failure, b: Failure): number =>
  Math.abs((timeOfRun(a.run) ?? 0) - (timeOfRun(b.run) ?? 0));

function hasPassBetween(jobs: Iterable<JobRecord>, a: Failure, b: Failure): boolean {
  return [...jobs].some(
    ({ runs }) => countBegun(passesIn(runs), seqOf(a)) !== countBegun(passesIn(runs), seqOf(b)),
  );
}

/** Splits failures into episodes, wherever the fault was over for a while. Each episode is in `seq` order. */
function episodesOf(failures: readonly Failure[]): Failure[][] {
  const jobs = jobsOf(failures);
  const isBreak = (last: Failure, next: Failure): boolean =>
    msBetween(last, next) > LONGEST_SILENCE_MS ||
    (msBetween(last, next) > SAME_EPISODE_MS && hasPassBetween(jobs, last, next));
  const episodes: Failure[][] = [];
  for (const failure of failures.toSorted((a, b) => seqOf(a) - seqOf(b))) {
    const last = episodes.at(-1)?.at(-1);
    if (!last || isBreak(last, failure)) episodes.push([]);
    episodes.at(-1)?.push(failure);
  }
  return episodes;
}

/** The outages of a secret broker during which the error changed, as when Vault is unreachable and then sealed. */
function stagedOutagesAmong(failures: readonly Failure[]): Failure[][] {
  return [...groupedBy(failures, ({ run, reason }) => (reason ? outageOf(run) : undefined)).values()]
    .flatMap(episodesOf)
    .filter((episode) => new Set(episode.map(({ symptom }) => symptom)).size > 1);
}

/** One episode of a fault that keeps runs from starting. */
interface SetupFault {
  /** The failures of all episodes with this reason. */
  group: Failure[];
  jobs: Set<JobRecord>;
  isOfBroker: boolean;
  wasOnAt(failure: Failure): boolean;
}

function setupFaultsOf(group: Failure[]): SetupFault[] {
  if (group.every(({ run }) => run.startedAt !== undefined)) return [];
  const jobs = new Set(jobsOf(group));
  return episodesOf(group).map((episode) => {
    const [first, last] = [episode[0], episode.at(-1)] as [Failure, Failure];
    const margin = Math.ceil((seqOf(last) - seqOf(first)) / 4);
    const adjoins = (end: Failure, lost: Failure): boolean =>
      msBetween(end, lost) <= SAME_EPISODE_MS && !hasPassBetween(jobs, end, lost);
    const isOfBroker = outageOf(first.run) !== undefined;
    const wasOnAt = (lost: Failure): boolean =>
      (seqOf(lost) >= seqOf(first) - margin && seqOf(lost) <= seqOf(last) + margin) ||
      (isOfBroker && (adjoins(first, lost) || adjoins(last, lost)));
    return { group, jobs, isOfBroker, wasOnAt };
  });
}

/**
 * Adds each set-up failure with no known reason to the group of a concurrent set-up fault. Prefers a fault that hit
 * the same job, then a secret broker's outage, then a fault that hit several jobs. A tie leaves the failure out.
 */
function joinLostReasons(groups: readonly Failure[][], lost: readonly Failure[]): void {
  if (lost.length === 0) return;
  const faults = groups.flatMap(setupFaultsOf);
  const joining = new Map<Failure[], Failure[]>();
  for (const failure of lost) {
    const then = faults.filter(({ wasOnAt }) => wasOnAt(failure));
    const best = [
      then.filter(({ jobs }) => jobs.has(failure.job)),
      then.filter(({ isOfBroker }) => isOfBroker),
      then.filter(({ jobs }) => jobs.size > 1),
    ].find(({ length }) => length > 0);
    const [only, rival] = new Set(best?.map(({ group }) => group));
    if (only && !rival) pushTo(joining, only, failure);
  }
  for (const [group, more] of joining) for (const failure of more) group.push(failure);
}

/** One group for each reason or staged outage, unless all of its failures are on one topic branch. */
export function groupsByReason(failures: readonly Failure[]): Failure[][] {
  const staged = stagedOutagesAmong(failures);
  const isStaged = new Set(staged.flat());
  const withReason = groupedBy(failures, (one) =>
    one.reason && !isStaged.has(one) ? one.symptom : undefined,
  );
  const groups = [...staged, ...withReason.values()];
  joinLostReasons(groups, failures.filter(hasLostReason));
  for (const group of groups) group.sort((a, b) => a.result.order - b.result.order || seqOf(a) - seqOf(b));
  const isOneTopics = (own: readonly Failure[]): boolean =>
    own.every(({ bout: { track } }) => !track.isTrunk && track.branch === own[0]?.bout.track.branch);
  return groups.filter((own) => !isOneTopics(own));
}
