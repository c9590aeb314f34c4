import type { Failure, JobRecord, Leg, Result } from '../../../cellos/runs/job-record.ts';
import type { Place } from '../../../cellos/runs/places.ts';
import { groupedBy } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { firstIndex } from '../../../lib/sorted.ts';

/** The failures of one incident. Each failure is in exactly one group. */
export interface Group {
  kind: GroupKind;
  failures: readonly Failure[];
  place?: Place;
  /** None of the jobs failed with this symptom in another place. */
  isOnlyThere?: boolean;
}

export type GroupKind =
  /** The failures have the same reason, or the same place. */
  | 'shared'
  /** The same jobs fail on branch after branch. */
  | 'outage'
  /** One job that broke on a trunk, or several that broke together. */
  | 'break'
  /** Many jobs failed in one pipeline, and have passed since. */
  | 'pipeline'
  | 'flaky'
  // The kinds below gather failures that are in the same state, but have no common cause.
  | 'never-passed'
  | 'for-days'
  | 'not-run-since'
  | 'mended'
  | 'lone'
  | 'branch';

export const jobsOf = (failures: readonly Failure[]): JobRecord[] => [
  ...new Set(failures.map(({ job }) => job)),
];
/** Jobs with one name in several projects count once. */
export const jobNamesOf = (failures: readonly Failure[]): string[] => [
  ...new Set(jobsOf(failures).map(({ name }) => name)),
];
export const legsIn = (failures: readonly Failure[]): Leg[] => [
  ...new Set(failures.map(({ bout }) => bout.track.leg)),
];

/** Splits failures by `Bout`, one leg's unbroken failures on one branch. A bout may span several incidents. */
export const byBout = (failures: readonly Failure[]): Failure[][] => [
  ...groupedBy(failures, ({ bout }) => bout).values(),
];

/** The run never started, and the event that says why was lost or redacted. */
export const hasLostReason = ({ symptom }: Failure): boolean => symptom === 'setup ' || symptom === 'secret ';

/** Most commands that fail exit with 1, so that alone ties no two failures together. */
export const COMMONEST_SYMPTOM = 'exit 1';

/** How many of the results, which are in the order of pipelines, come before `order`. */
export const countBefore = (results: readonly Pick<Result, 'order'>[], order: number): number =>
  firstIndex(results.length, (index) => (results[index]?.order ?? 0) >= order);

/** The results from one pipeline to another, both included. */
export const resultsBetween = (results: readonly Result[], from: number, to = Infinity): Result[] =>
  results.slice(countBefore(results, from), countBefore(results, to + 1));

const lastPassOf = weakMemo((leg: Leg) => leg.results.findLast(({ hasFailed }) => !hasFailed)?.order ?? 0);

export const hasNeverPassed = (leg: Leg): boolean => lastPassOf(leg) === 0;

/**
 * Whether no pass has ended a failure. On a trunk the pass must be on that trunk. A topic may never run again,
 * so there a later pass on any branch counts.
 */
export const stands = ({ bout: { mendedBy, track }, result }: Failure): boolean =>
  !mendedBy && (track.isTrunk || lastPassOf(track.leg) < result.order);

export const isLatest = (failure: Failure): boolean => failure.bout.failures.at(-1) === failure;

/** Whether the failure's bout has failed exactly one pipeline, and follows a pass of the same leg and branch. */
export const hasJustBroken = ({ bout }: Failure): boolean =>
  bout.failedResults === 1 && bout.before !== undefined;

/** The failures of each symptom, the commonest first. */
export const waysOf = (failures: readonly Failure[]): Failure[][] =>
  [...groupedBy(failures, ({ symptom }) => symptom).values()].sort((a, b) => b.length - a.length);
