/** Groups a fleet's failures by the questions in docs/incidents.md. The first that explains a failure takes it. */

import type { Bout, Failure, JobRecord, Leg } from '../../../cellos/runs/job-record.ts';
import { pipelineKeyOf } from '../../../cellos/runs/project.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Context } from '../../state/context.ts';
import { groupsByPlace } from './by-place.ts';
import { groupsByReason } from './by-reason.ts';
import { flakyAmong, hasCalmed, LONG_BOUT, passedUnchanged } from './flaky.ts';
import {
  byBout,
  type Group,
  type GroupKind,
  hasJustBroken,
  hasNeverPassed,
  isLatest,
  jobNamesOf,
  stands,
} from './group.ts';
import { byFailures, subjectsIn } from './group-cache.ts';
import { groupsByOutage } from './outages.ts';
import { clustersOf, FEWEST_TOGETHER, firstOf, type Spell, wideAmong } from './together.ts';

export interface Reading {
  groups: Group[];
  /** Unmended failures on trunks, and those of legs that never passed. `standingGroupsOf` groups them by age. */
  standing: Spell[];
}

/** More flaky groups than this are folded into one row, and so are more mended groups. */
const MOST_APART = 3;
/** Of the reasons that no longer occur, only this many get a row, the commonest first. The rest go to later rules. */
const MOST_PAST_REASONS = 10;
/** Only this many of the latest bad pipelines get a row. The earlier ones join the mended breaks. */
const MOST_BAD_PIPELINES = 10;
/** A job with this many brief bouts is worth a row, though nothing proves it flaky. */
const MANY_BOUTS = 4;

const groupOf = (kind: GroupKind, spells: readonly Spell[]): Group => ({ kind, failures: joined(spells) });

function foldedIfMany(groups: Group[], kind: GroupKind): Group[] {
  return groups.length > MOST_APART
    ? [{ kind, failures: groups.flatMap(({ failures }) => failures) }]
    : groups;
}

/**
 * Drops the group's unmended failures if none is the latest of its bout, since those jobs went on to fail for another
 * cause. A group of several failures that are all unmended is kept whole.
 */
function withoutUnmended(group: Group): Group {
  const isSeen = group.failures.some((failure) => stands(failure) && isLatest(failure));
  const isAllUnmended = group.failures.length > 1 && group.failures.every(stands);
  return isSeen || isAllUnmended
    ? group
    : { ...group, failures: group.failures.filter((failure) => !stands(failure)) };
}

const flakyIn = byFailures((failures) => flakyAmong(byBout(failures)));
const byPlaceIn = byFailures((alike, trials: number) => groupsByPlace(alike, trials).map(withoutUnmended));

const judgedByReason = byFailures((failures): Group => {
  const group: Group = { kind: 'shared', failures };
  if (jobNamesOf(failures).length > 1) return withoutUnmended(group);
  const isBroken = (flaky: readonly Failure[]): boolean => {
    const last = failures.findLast((failure) => stands(failure) && isLatest(failure));
    return 2 * flaky.length <= failures.length || (last !== undefined && !flaky.includes(last));
  };
  return isBroken(flakyAmong(byBout(failures))) ? withoutUnmended(group) : { ...group, kind: 'flaky' };
});

/** The failures of legs that never passed, except legs that have one result or ran only on a topic or two. */
function neverPassedAmong(failures: readonly Failure[]): Failure[] {
  const counts = weakMemo(
    (leg: Leg) =>
      hasNeverPassed(leg) &&
      leg.results.length > 1 &&
      (leg.tracks.length >= FEWEST_TOGETHER || leg.tracks.some((track) => track.isTrunk)),
  );
  return failures.filter(({ bout }) => counts(bout.track.leg));
}

const isOnTrunk = (spell: Spell): boolean => firstOf(spell).bout.track.isTrunk;
const lasted = (spell: Spell, pipelines: number): boolean =>
  new Set(spell.flatMap(({ result }) => (result.hasFailed ? result : []))).size >= pipelines;

/** A bad pipeline, if most of the cluster's spells began in one pipeline and failed in no other. Otherwise a break. */
function wideGroupOf(cluster: readonly Spell[]): Group {
  const byPipeline = groupedBy(cluster, (spell) => pipelineKeyOf(firstOf(spell).run.stated));
  const [most = []] = [...byPipeline.values()].sort((a, b) => b.length - a.length);
  const brief = most.filter((spell) => !lasted(spell, 2));
  if (2 * brief.length <= cluster.length) return groupOf('break', cluster);
  return groupOf(
    'pipeline',
    most.filter((spell) => !lasted(spell, LONG_BOUT)),
  );
}

/** Groups the mended spells that lasted long enough to count as breaks, by when they began. */
function breaksAmong(spells: readonly Spell[]): Group[] {
  return clustersOf(spells.filter((spell) => lasted(spell, 2))).flatMap((cluster) => {
    const long =
      cluster.length >= FEWEST_TOGETHER ? cluster : cluster.filter((one) => lasted(one, LONG_BOUT));
    return long.length > 0 ? groupOf('break', long) : [];
  });
}

/** Groups all the jobs' failures. It yields between steps, since a million events take a quarter of a second. */
export function* readingOf(context: Context, jobs: readonly JobRecord[]): Generator<void, Reading> {
  subjectsIn(context.store).forgetUnused();
  const all = joined(jobs.map(({ failures }) => failures));
  const groups: Group[] = [];
  let rest = all;
  const setAside = (failures: readonly Failure[]): void => {
    const gone = new Set(failures);
    if (gone.size > 0) rest = rest.filter((failure) => !gone.has(failure));
  };
  const take = (found: readonly Group[]): void => {
    for (const group of found) if (group.failures.length > 0) groups.push(group);
    setAside(joined(found.map(({ failures }) => failures)));
  };

  // Places go before reasons, so that a broken runner's row omits other failures with the same reason.
  const byPlace: Group[] = [];
  for (const alike of groupedBy(all, ({ symptom }) => symptom).values()) {
    yield;
    byPlace.push(...byPlaceIn(context, alike, all.length));
  }
  take(byPlace);
  yield;
  const byReason = groupsByReason(rest).map((own) => judgedByReason(context, own));
  take(byReason.filter(({ failures }) => failures.some(stands)));
  const over = byReason.filter(({ failures }) => failures.length > 1 && !failures.some(stands));
  take(over.sort((a, b) => b.failures.length - a.failures.length).slice(0, MOST_PAST_REASONS));
  yield;

  const neverPassed = neverPassedAmong(rest);
  setAside(neverPassed);
  take(groupsByOutage(rest));
  yield;

  // Many jobs that fail at once and then pass unchanged are one event, so they are set aside before flakiness.
  const mended = byBout(rest).filter((spell) => firstOf(spell).bout.mendedBy);
  const wide = wideAmong(
    clustersOf(mended.filter((spell) => isOnTrunk(spell) || passedUnchanged(spell))),
    jobs,
  );
  const wideOnTopics = joined(wide.filter((cluster) => !cluster.some(isOnTrunk)).flat());
  setAside(wideOnTopics);
  const wideOnTrunks = wide.filter((cluster) => cluster.some(isOnTrunk)).map(wideGroupOf);
  const orderOf = ({ failures }: Group): number => failures[0]?.result.order ?? 0;
  const earlier = wideOnTrunks.sort((a, b) => orderOf(a) - orderOf(b)).slice(0, -MOST_BAD_PIPELINES);
  take(wideOnTrunks.slice(-MOST_BAD_PIPELINES));
  setAside(earlier.flatMap(({ failures }) => failures));
  yield;

  const flaky = [...groupedBy(rest, (failure) => failure.job.name).values()]
    .map((own): Group => ({ kind: 'flaky', failures: flakyIn(context, own) }))
    .filter(({ failures }) => failures.length > 0);
  const calmed = flaky.filter(({ failures }) => hasCalmed(failures));
  take(
    foldedIfMany(
      flaky.filter((group) => !calmed.includes(group)),
      'flaky',
    ),
  );
  setAside(calmed.flatMap(({ failures }) => failures));
  yield;

  take([{ kind: 'branch', failures: [...wideOnTopics, ...rest.filter(({ bout }) => !bout.track.isTrunk)] }]);
  const standing = rest.filter(stands);
  setAside(standing);

  const breaks = breaksAmong(byBout(rest));
  setAside(breaks.flatMap(({ failures }) => failures));
  const byJob = [...groupedBy(byBout(rest), (spell) => firstOf(spell).job).values()];
  const repeated = byJob.filter((spells) => spells.length >= MANY_BOUTS);
  const mendedRows = [
    ...earlier,
    ...breaks,
    ...calmed,
    ...repeated.map((spells) => groupOf('break', spells)),
  ];
  take(foldedIfMany(mendedRows, 'mended'));
  take([{ kind: 'lone', failures: rest }]);
  return { groups, standing: byBout([...neverPassed, ...standing]) };
}

export type Age = 'recent' | 'days' | 'not-run-since';

/** Recent breaks get a row for each onset. Older ones share one row for each kind. */
export function standingGroupsOf(spells: readonly Spell[], ageOf: (bout: Bout) => Age): Group[] {
  const kindOf = (spell: Spell): GroupKind => {
    const { bout } = firstOf(spell);
    const age = ageOf(bout);
    if (age === 'not-run-since') return age;
    if (hasNeverPassed(bout.track.leg) && bout.track.leg.results.length > 1) return 'never-passed';
    return age === 'days' ? 'for-days' : 'break';
  };
  // Jobs that broke in their latest pipeline are clustered separately, so that no older break's row hides them.
  const isNews = (spell: Spell): boolean =>
    hasJustBroken(firstOf(spell)) && firstOf(spell).run.stated.pipeline !== undefined;
  return [...groupedBy(spells, kindOf)].flatMap(([kind, own]) => {
    const parts = kind === 'break' ? [...groupedBy(own, isNews).values()].flatMap(clustersOf) : [own];
    return parts.map((some) => groupOf(kind, some));
  });
}
