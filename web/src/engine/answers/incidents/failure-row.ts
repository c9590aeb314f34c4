import { masked } from '../../../cellos/masking.ts';
import { type Failure, passesOf, type Result } from '../../../cellos/runs/job-record.ts';
import { isInferred, type Run } from '../../../cellos/runs/run.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { plural } from '../../../lib/words.ts';
import { projectQuery } from '../../query/ci-terms.ts';
import { allOf, named } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { stripOf } from '../runs/tallies.ts';
import { type Assessment, earliestOf } from './assessment.ts';
import { siteOf } from './by-place.ts';
import {
  byBout,
  countBefore,
  type Group,
  hasLostReason,
  hasNeverPassed,
  jobsOf,
  legsIn,
  stands,
} from './group.ts';
import { DRAWN_RUNS, type Incident, type IncidentMember, landmarkOf, MOST_MEMBERS } from './incident.ts';
import { linksOf } from './link.ts';
import { memberOf, neverWords, type Setting, symptomWords, withFleetNotes, wordsFor } from './words.ts';

/** The strip shows at most this many runs after the last failure. */
const DRAWN_AFTER = 15;

function standingWords(
  own: readonly Failure[],
  { kind, place }: Group,
  setting: Setting,
): string | undefined {
  const standing = own.filter(stands);
  if (kind === 'flaky') return plural(byBout(own).length, 'time');
  // A pass somewhere else does not show that the bad place has recovered.
  if (standing.length === 0) return place ? undefined : 'passed later';
  return legsIn(standing).every(hasNeverPassed) ? `has ${neverWords(setting)}` : 'no pass after that';
}

function jobMembersOf(group: Group, setting: Setting): Pick<Incident, 'members' | 'memberCount'> {
  const { kind, failures } = group;
  const ofLegs = [...groupedBy(failures, ({ bout }) => bout.track.leg)];
  const weightOf = (own: readonly Failure[]): number => (kind === 'flaky' ? byBout(own) : own).length;
  const members = ofLegs
    .map(([leg, own]) => ({ leg, own, weight: weightOf(own), isStanding: own.some(stands) }))
    .sort((a, b) => Number(b.isStanding) - Number(a.isStanding) || b.weight - a.weight)
    .slice(0, MOST_MEMBERS)
    .map(({ leg, own, isStanding }): IncidentMember => {
      const { what, telling } = symptomWords(own, !isStanding && kind !== 'flaky', true);
      return {
        ...memberOf(leg.job, leg, setting),
        words: [what + (telling && `: ${telling}`), standingWords(own, group, setting)]
          .filter(Boolean)
          .join(' · '),
        first: landmarkOf(earliestOf(own).run),
        count: own.length,
      };
    });
  return { members, memberCount: ofLegs.length };
}

function branchMembersOf({ failures }: Group, setting: Setting): Pick<Incident, 'members' | 'memberCount'> {
  const keyOf = ({ bout: { track } }: Failure): string => `${track.leg.job.project.key}\0${track.branch}`;
  const ofBranches = [...groupedBy(failures, keyOf).values()];
  const members = ofBranches
    .map((own) => ({ own, first: earliestOf(own) }))
    .sort((a, b) => b.first.result.order - a.first.result.order)
    .slice(0, MOST_MEMBERS)
    .map(({ own, first }): IncidentMember => {
      const { branch = '', leg } = first.bout.track;
      const isMended = own.every(({ bout }) => bout.mendedBy);
      return {
        name: branch,
        context: setting.namesProjects ? masked(leg.job.project.name) : '',
        words: `${plural(jobsOf(own).length, 'job')} failed · ${isMended ? 'passed' : 'not all have passed'} there since`,
        first: landmarkOf(first.run),
        count: own.length,
        q: allOf(named('branch', branch), setting.hasProjects && projectQuery(leg.job.project)),
      };
    });
  return { members, memberCount: ofBranches.length };
}

/** A run and its position: its pipeline's first `seq`, or its own if the incident is about a place. */
type Placed = Pick<Result, 'order' | 'run'>;

const inStream = (run: Run): Placed => ({ order: run.firstSeq, run });

/** The passes that an incident's failures are compared with. */
function passesBeside({ kind, failures, place }: Group): Placed[][] {
  if (place) return jobsOf(failures).map((job) => siteOf(job, place).passes.map(inStream));
  const isOfAnyBranch = kind === 'shared' || kind === 'outage' || kind === 'flaky';
  return [...new Set(failures.map(({ bout: { track } }) => (isOfAnyBranch ? track.leg : track)))].map(
    passesOf,
  );
}

function figuresOf(group: Group, assessment: Assessment): Pick<Incident, 'total' | 'recent'> {
  const inOrder = (a: Placed, b: Placed): number => a.order - b.order || a.run.firstSeq - b.run.firstSeq;
  const failed = group.failures
    .map(({ run, result }) => (group.place ? inStream(run) : { order: result.order, run }))
    .sort(inOrder);
  const [from = 0, to = 0] = [failed[0]?.order, failed.at(-1)?.order];
  const passes = passesBeside(group);
  const until = assessment.course === 'recovered' ? to + 1 : Infinity;
  const around = passes.flatMap((own) => {
    const index = countBefore(own, to);
    return own.slice(Math.max(0, index - DRAWN_RUNS), index + DRAWN_AFTER);
  });
  const drawn = [...failed.slice(-DRAWN_RUNS), ...around].sort(inOrder).map(({ run }) => run);
  const end = drawn.findLastIndex(({ state }) => state === 'failed') + 1 + DRAWN_AFTER;
  const strip = stripOf(drawn.slice(0, end).slice(-DRAWN_RUNS));
  return {
    total: passes.reduce((sum, own) => sum + countBefore(own, until) - countBefore(own, from), failed.length),
    // A strip that mixes several jobs, legs or branches has different specs anyway, so changes of spec are not marked.
    recent: passes.length > 1 ? { ...strip, newSpecs: [] } : strip,
  };
}

function ownPartOf(_: Context, assessment: Assessment, setting: Setting): Omit<Incident, 'q'> {
  const { group, course, isDormant, first, onset, last } = assessment;
  const { kind, failures, place } = group;
  const words = wordsFor(assessment, setting);
  const hasReason = failures.some(({ reason }) => reason);
  const isGuessed = (one: Failure): boolean => isInferred(one.run) || (hasReason && hasLostReason(one));
  return {
    key: words.isMixed ? kind : `${first.symptom} ${place?.key} ${first.run.firstSeq}`,
    course,
    isDormant,
    ...words,
    ...(kind === 'branch' ? branchMembersOf(group, setting) : jobMembersOf(group, setting)),
    count: failures.length,
    inferred: failures.filter(isGuessed).length,
    ...(words.isMixed || kind === 'pipeline'
      ? { total: undefined, recent: undefined }
      : figuresOf(group, assessment)),
    first: landmarkOf(first.run),
    mayBeOlder:
      course !== 'flaky' &&
      first.result === first.bout.track.leg.results[0] &&
      (setting.isCutOff || first.result.order === setting.firstOrder),
    relapse: onset === first ? undefined : landmarkOf(onset.run),
    last: landmarkOf(last.run),
  };
}

/** Caches `ownPartOf`. The key has only the names and projects of `fleet`, so other jobs' results do not expire it. */
const ownPartIn = cached(ownPartOf, 1, ({ fleet, ...facts }) => [
  Object.values(facts),
  fleet.map(({ name, project }) => [name, project.key]),
]);

export function failureRow(context: Context, assessment: Assessment, setting: Setting): Incident {
  const own = ownPartIn(context, assessment, setting);
  const { q, explain } = linksOf(context, assessment.group, setting.fleet);
  const why = own.count === 1 ? { run: own.last.firstSeq } : own.isMixed ? undefined : { explain };
  return { ...own, q, why, notes: own.isMixed ? own.notes : withFleetNotes(own.notes, assessment, setting) };
}
