/** The sentences of an incident. All of them are masked. */

import { CAUSES } from '../../../cellos/causes.ts';
import { SIGTERM_EXIT } from '../../../cellos/cell.ts';
import { masked } from '../../../cellos/masking.ts';
import type { Failure, JobRecord, Leg, Result } from '../../../cellos/runs/job-record.ts';
import { placesOf, placeWords } from '../../../cellos/runs/places.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { clipMiddle, count, plural } from '../../../lib/words.ts';
import { placeQuery, projectQuery } from '../../query/ci-terms.ts';
import { allOf, named } from '../../query/tree.ts';
import type { Assessment } from './assessment.ts';
import { siteOf } from './by-place.ts';
import { passedUnchanged } from './flaky.ts';
import {
  byBout,
  countBefore,
  type Group,
  type GroupKind,
  hasLostReason,
  hasNeverPassed,
  isLatest,
  jobNamesOf,
  jobsOf,
  legsIn,
  resultsBetween,
  stands,
  waysOf,
} from './group.ts';
import type { Incident, IncidentMember } from './incident.ts';
import { type ReasonWords, reasonWordsOf } from './reason-words.ts';
import { firstOf, type Spell } from './together.ts';

const LONGEST_NOTE = 400;
const [MOST_WAYS, TYPICAL_SHARE] = [2, 0.6];
const FEWEST_SHARING_A_PLACE = 5;

function commonTo<Item, Value>(items: readonly Item[], read: (item: Item) => Value): Value | undefined {
  const first = read(items[0] as Item);
  return items.every((item) => read(item) === first) ? first : undefined;
}

function wayWords(way: Spell, isOver: boolean, isOneJob: boolean): string {
  const { cause = 'other', exitCode } = firstOf(way).run;
  if (cause === 'secret') return 'got no secret';
  if (cause === 'other') return 'failed';
  if (cause !== 'exit' || exitCode === undefined) return CAUSES[cause].predicate;
  if (exitCode === SIGTERM_EXIT) return `${isOneJob ? 'was' : 'were'} stopped by SIGTERM`;
  return `${isOver ? 'exited' : isOneJob ? 'exits' : 'exit'} ${exitCode}`;
}

/** What the runs did, and the reason if they all give the same one. */
export function symptomWords(
  failures: readonly Failure[],
  isOver: boolean,
  isOneJob: boolean,
): ReasonWords & { what: string } {
  // Runs that lost their reason were grouped with these, and are no separate way of failing.
  const told = failures.some(({ reason }) => reason)
    ? failures.filter((one) => !hasLostReason(one))
    : failures;
  const ways = waysOf(told);
  const [commonest = []] = ways;
  const reason = reasonWordsOf(
    told.map(({ run }) => run),
    ways.length === 1,
  );
  if (ways.length > MOST_WAYS && !reason.telling) {
    const isTypical = commonest.length >= TYPICAL_SHARE * told.length;
    const what = isTypical
      ? `mostly ${wayWords(commonest, isOver, isOneJob)}`
      : `failed in ${count(ways.length)} ways`;
    return { what, ...reason };
  }
  const what = [...new Set(ways.map((way) => wayWords(way, isOver, isOneJob)))].join(' or ');
  // "exits 1 or exits 2" becomes "exits 1 or 2".
  return { what: what.replace(/(?<=^exit\w* \d+ or )exit\w* /, ''), ...reason };
}

/** A spec or an image that had been steady, and that changed just as the job began to fail. */
function changeWords(failures: readonly Failure[]): string | undefined {
  const { before, track } = commonTo(failures, ({ bout }) => bout) ?? {};
  const earlier = before && track?.results[countBefore(track.results, before.order) - 1];
  if (!earlier) return undefined;
  const hasChanged = (read: (run: Run) => string | undefined): boolean => {
    const was = read(before.run);
    const values = new Set(failures.flatMap(({ run }) => read(run) ?? []));
    return was !== undefined && read(earlier.run) === was && values.size === 1 && !values.has(was);
  };
  if (hasChanged(({ specHash }) => specHash)) return 'since its spec changed';
  return hasChanged(({ stated }) => stated.image) ? 'since its image changed' : undefined;
}

export const legWords = ({ places }: Leg): string => places.map(placeWords).join(' and ');

function whereWords({ kind, failures, place, isOnlyThere }: Group, { first, course }: Assessment): string[] {
  const legs = legsIn(failures);
  const only = place?.field === 'hash' ? ', and no other' : ', and only there';
  if (place) return [placeWords(place) + (isOnlyThere ? only : '')];
  const leg = commonTo(legs, legWords) ?? '';
  const othersPass = legs.every(
    (own) => own.job.legs.length > 1 && own.job.failures.every(({ bout }) => bout.track.leg === own),
  );
  const ofLeg = leg && othersPass && failures.length > 2 ? leg + only : leg;
  const branch = commonTo(failures, ({ bout }) => bout.track.branch);
  if (kind !== 'outage')
    return [branch === undefined || kind === 'flaky' ? '' : `on ${masked(branch)}`, ofLeg];
  const isEverywhere =
    course !== 'recovered' &&
    legs.every(({ results }) =>
      resultsBetween(results, first.result.order)
        .slice(1)
        .every(({ hasFailed }) => hasFailed),
    );
  const branches = new Set(failures.map(({ bout }) => bout.track.branch)).size;
  return [isEverywhere ? 'on every branch' : `on ${plural(branches, 'branch', 'branches')}`, ofLeg];
}

/** Names a place that many of the jobs share, if it is far less common in the whole fleet. */
function sharedPlaceWords(failures: readonly Failure[], { fleet }: Setting): string | undefined {
  const firsts = byBout(failures).map(firstOf);
  const [most = []] = [
    ...groupedBy(
      firsts.flatMap(({ run }) => placesOf(run)),
      ({ key }) => key,
    ).values(),
  ].sort((a, b) => b.length - a.length);
  const [place] = most;
  if (!place || most.length < Math.max(FEWEST_SHARING_A_PLACE, firsts.length / 2)) return undefined;
  const runsOfFleet = fleet.reduce((sum, { runs }) => sum + runs.length, 0);
  const runsThere = fleet.reduce((sum, job) => sum + siteOf(job, place).runs.length, 0);
  const isTelling = runsThere > 0 && most.length / firsts.length > (2 * runsThere) / runsOfFleet;
  return isTelling ? `${count(most.length)} of them ${placeWords(place)}` : undefined;
}

function retryWords({ kind, failures }: Group): string | undefined {
  const unchanged = byBout(failures).filter(passedUnchanged);
  const retried = unchanged.filter((spell) => spell.at(-1)?.result === firstOf(spell).bout.mendedBy).length;
  if (kind === 'pipeline') {
    const atOnce = unchanged.filter((spell) => firstOf(spell).bout.failedResults === 0).length;
    return atOnce > 0 ? `${count(atOnce)} passed on a retry` : undefined;
  }
  if (kind !== 'flaky') return undefined;
  if (unchanged.length === 0) return 'it fails and passes by turns';
  const how = retried === unchanged.length ? 'on a retry in the same pipeline' : 'again on the same commit';
  return `${plural(unchanged.length, 'time')} ${jobNamesOf(failures).length > 1 ? 'one of them' : 'it'} passed ${how}`;
}

/** Facts about the whole loaded history that affect an incident's wording. */
export interface Setting {
  fleet: readonly JobRecord[];
  /** `hasProjects`: several are loaded, so filters name one. `namesProjects`: several are named, so rows name one. */
  hasProjects: boolean;
  namesProjects: boolean;
  /** The `seq` at which the first loaded pipeline or run began. */
  firstOrder: number;
  /** Earlier events exist, and are not loaded. */
  isCutOff: boolean;
}

export const neverWords = ({ isCutOff }: Setting): string =>
  isCutOff ? 'not passed in the loaded history' : 'never passed';

export function memberOf(
  { name, project }: JobRecord,
  leg: Leg | undefined,
  setting: Setting,
): Pick<IncidentMember, 'name' | 'context' | 'q'> {
  return {
    name,
    context: [setting.namesProjects && masked(project.name), leg && legWords(leg)].filter(Boolean).join(' '),
    q: allOf(
      named('job', name),
      setting.hasProjects && projectQuery(project),
      ...(leg?.places ?? []).map(placeQuery),
    ),
  };
}

/** " in <project>" if the jobs are all in one named project that must be told from others. Otherwise empty. */
export function projectWords(jobs: readonly JobRecord[], { fleet, namesProjects }: Setting): string {
  const { project } = jobs[0] as JobRecord;
  if (!namesProjects || !project.name || !commonTo(jobs, (job) => job.project.name)) return '';
  const names = new Set(jobs.map(({ name }) => name));
  const isUsedElsewhere = fleet.some((job) => names.has(job.name) && job.project.name !== project.name);
  return project.label !== undefined || isUsedElsewhere ? ` in ${masked(project.name)}` : '';
}

/** How many other jobs failed in a bad pipeline, but are counted in other rows. */
function otherFailuresWords({ failures }: Group, { order }: Result, { fleet }: Setting): string | false {
  const own = new Set(jobsOf(failures));
  const failedThere = ({ results }: Leg): boolean =>
    resultsBetween(results, order, order).some(({ runs }) => runs.some(({ state }) => state === 'failed'));
  const others = fleet.filter((job) => !own.has(job) && job.legs.some(failedThere)).length;
  return others > 0 && `${count(others)} more that failed there are in other rows`;
}

/** Adds the notes that depend on the results of jobs outside the incident. */
export function withFleetNotes(notes: string[], { group, first }: Assessment, setting: Setting): string[] {
  const place =
    !group.place && jobNamesOf(group.failures).length > 1 && sharedPlaceWords(group.failures, setting);
  const others = group.kind === 'pipeline' && otherFailuresWords(group, first.result, setting);
  return [place, ...notes, others].filter((note) => typeof note === 'string');
}

function branchHeadline(failures: readonly Failure[]): string {
  const branches = new Set(
    failures.map(({ bout: { track } }) => `${track.leg.job.project.key} ${track.branch}`),
  );
  return `${plural(failures.length, 'run')} failed on ${plural(branches.size, 'topic branch', 'topic branches')}`;
}

/** The headline of a row whose jobs share a state, and not a cause. */
function gatheredHeadline({ kind, failures }: Group, jobs: string, setting: Setting): string | undefined {
  const headlines: Partial<Record<GroupKind, string>> = {
    'never-passed': `${jobs} have ${neverWords(setting)}`,
    'for-days': `${jobs} have been failing for days`,
    'not-run-since': `${jobs} failed, and have not run since`,
    flaky: `${jobs} are flaky`,
    mended: `${jobs} failed for a while, and have passed since`,
    lone: `${jobs} had ${plural(byBout(failures).length, 'lone failure')}, and have passed since`,
  };
  return headlines[kind];
}

type Words = Pick<Incident, 'headline' | 'notes' | 'isMixed'>;

export function wordsFor(assessment: Assessment, setting: Setting): Words {
  const { group } = assessment;
  const { kind, failures } = group;
  if (kind === 'branch') return { headline: branchHeadline(failures), notes: [], isMixed: true };
  const jobs = jobsOf(failures);
  const names = jobNamesOf(failures);
  const isOneJob = names.length === 1;
  const subject = isOneJob ? masked(jobs[0]?.name ?? '') : plural(names.length, 'job');
  const inProject = projectWords(jobs, setting);
  const gathered = isOneJob ? undefined : gatheredHeadline(group, subject + inProject, setting);
  if (gathered) return { headline: gathered, notes: [retryWords(group) ?? []].flat(), isMixed: true };

  const { what, telling, whole } = symptomWords(failures, assessment.course === 'recovered', isOneJob);
  const predicate =
    kind === 'pipeline'
      ? [`failed in pipeline ${masked(assessment.first.run.stated.pipeline ?? '')}`]
      : [what, ...whereWords(group, assessment), changeWords(failures)];
  const standing = failures.filter(stands);
  const mendedJobs = kind === 'shared' || kind === 'outage' ? names.length - jobNamesOf(standing).length : 0;
  const projects = new Set(jobs.flatMap(({ project }) => project.name || [])).size;
  const notes = [
    isOneJob &&
      legsIn(failures).every(hasNeverPassed) &&
      failures.length > 1 &&
      `it has ${neverWords(setting)}`,
    retryWords(group),
    projects > 1 && `in ${projects} projects`,
    !group.place && standing.length > 0 && mendedJobs > 0 && `${count(mendedJobs)} of them passed since`,
    standing.length > 0 && !standing.some(isLatest) && 'later failures count in another incident',
    whole.length > 2 * telling.length && clipMiddle(whole, LONGEST_NOTE),
  ];
  return {
    headline: [subject, ...predicate].filter(Boolean).join(' ') + inProject + (telling && `: ${telling}`),
    notes: notes.filter((note) => typeof note === 'string'),
    isMixed: false,
  };
}
