import type { Failure, JobRecord, Leg, Result } from '../../../cellos/runs/job-record.ts';
import type { Place } from '../../../cellos/runs/places.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import { firstIndex } from '../../../lib/sorted.ts';

/** Failed runs that one thing explains. Each failure is in exactly one group. */
export interface Group {
  kind: GroupKind;
  failures: readonly Failure[];
  /** Where its jobs fail, while they pass elsewhere. */
  place?: Place;
  /** None of its jobs failed in this way in another place. */
  isOnlyThere?: boolean;
}

export type GroupKind =
  /** They give the same reason, or are in the same place. */
  | 'shared'
  /** The same jobs, on branch after branch. */
  | 'outage'
  /** One job that broke on a trunk, or several that broke together. */
  | 'break'
  /** Many that failed in one pipeline, and have passed since. */
  | 'pipeline'
  | 'flaky'
  // The kinds below gather failures that have the same verdict, though not the same cause.
  | 'never-passed'
  | 'for-days'
  | 'not-run-since'
  | 'mended'
  | 'lone'
  | 'branch';

export const jobOfFailure = ({ bout }: Failure): JobRecord => bout.track.leg.job;
export const jobsOf = (failures: readonly Failure[]): JobRecord[] => [...new Set(failures.map(jobOfFailure))];
/** Jobs of one name in several projects are judged apart, and counted once when they are told together. */
export const jobNamesOf = (failures: readonly Failure[]): string[] => [
  ...new Set(jobsOf(failures).map(({ name }) => name)),
];
export const legsIn = (failures: readonly Failure[]): Leg[] => [
  ...new Set(failures.map(({ bout }) => bout.track.leg)),
];

/** The failures of each bout. A bout may have more, which another group has taken. */
export const byBout = (failures: readonly Failure[]): Failure[][] => [
  ...groupedBy(failures, ({ bout }) => bout).values(),
];

/** What a failed run shows by itself: its cause, with its exit code or its reason. */
export const symptomOf = weakMemo(
  (run: Run): string => `${run.cause} ${run.cause === 'exit' ? run.exitCode : reasonPatternOf(run)}`,
);

/** It never started, and the event that says why was lost or redacted. */
export const hasLostReason = (run: Run): boolean =>
  run.cause === 'setup' || (run.cause === 'secret' && reasonPatternOf(run) === '');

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
 * Whether a failure still stands. On a trunk it does until that trunk passes. A topic may never run again,
 * so a wider event is over for it once the job passes on any branch.
 */
export const stands = ({ bout: { mendedBy, track }, result }: Failure): boolean =>
  !mendedBy && (track.isTrunk || lastPassOf(track.leg) < result.order);

/** Whether no later failure of its bout has taken its place. */
export const isLatest = (failure: Failure): boolean => failure.bout.failures.at(-1) === failure;

/** It has failed in one pipeline, and passed in the one before. */
export const hasJustBroken = ({ bout }: Failure): boolean =>
  bout.failedResults === 1 && bout.before !== undefined;

/** The runs of each symptom, the commonest first. */
export const waysOf = (runs: readonly Run[]): Run[][] =>
  [...groupedBy(runs, symptomOf).values()].sort((a, b) => b.length - a.length);
