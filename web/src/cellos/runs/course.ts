import { groupedBy } from '../../lib/push-to.ts';
import { pipelineKeyOf } from './job.ts';
import type { Run } from './run.ts';

/** How an incident stands, worst first. */
const COURSES = ['failing', 'new', 'flaky', 'slower', 'recovered'] as const;
export type Course = (typeof COURSES)[number];

/** A run that passed, or that is one of the incident's failures. */
export interface Attempt {
  run: Run;
  job: string;
}

const isFailure = ({ run }: Attempt): boolean => run.state === 'failed';
const beganAfter = ({ run }: Attempt, earlier: Attempt): boolean => run.firstSeq > earlier.run.seq;

/** So many failures in a row are no longer bad luck. */
const LONG_STREAK = 5;
const LONGEST_FLAKY_BOUT = 3;
/** Above this rate it is broken, whatever passes between. A condition already tells its failures apart, so it allows less. */
const [MOST_FLAKY_RATE, MOST_FLAKY_RATE_UNDER_CONDITION] = [0.75, 0.35];
const LEAST_FLAKY_RATE = 0.02;
/** A streak of passes ends an incident if it would be this rare while the incident lasted. */
const CHANCE_OF_CALM = 0.01;
const LEAST_CALM = 10;

/** The share of runs that failed, in each job from its first failure to its last. */
function rateOf(attempts: readonly Attempt[], isOneSeries: boolean): number {
  const series = groupedBy(attempts, ({ job }) => (isOneSeries ? '' : job));
  const spans = [...series.values()].flatMap((own) =>
    own.slice(Math.max(0, own.findIndex(isFailure)), own.findLastIndex(isFailure) + 1),
  );
  return spans.filter(isFailure).length / spans.length;
}

/** How many failures were followed by a pass of the same job in the same pipeline. */
export function countRetried(attempts: readonly Attempt[]): number {
  const tries = groupedBy(
    attempts,
    ({ run, job }) => run.stated.pipeline && `${pipelineKeyOf(run.stated)}\n${job}`,
  );
  const isRetried = (failure: Attempt, own: readonly Attempt[]): boolean =>
    isFailure(failure) && own.some((later) => !isFailure(later) && beganAfter(later, failure));
  return [...tries.values()].reduce((sum, own) => sum + own.filter((one) => isRetried(one, own)).length, 0);
}

/** The passes since the last failure. A job that had already recovered by then says nothing of the others. */
function passesSince(attempts: readonly Attempt[], lastIndex: number, hasCondition: boolean): number {
  const last = attempts[lastIndex] as Attempt;
  const wasFailing = new Map(attempts.slice(0, lastIndex + 1).map((one) => [one.job, isFailure(one)]));
  return attempts
    .slice(lastIndex + 1)
    .filter((one) => beganAfter(one, last) && (hasCondition || wasFailing.get(one.job))).length;
}

/** Judges an incident by its latest failures and the passes under the same conditions, oldest first. */
export function courseOf(
  attempts: readonly Attempt[],
  hasCondition: boolean,
): 'failing' | 'flaky' | 'recovered' {
  const [firstIndex, lastIndex] = [attempts.findIndex(isFailure), attempts.findLastIndex(isFailure)];
  const failures = attempts.filter(isFailure).length;
  const bouts = attempts.filter(
    (one, index) => isFailure(one) && attempts[index - 1]?.run.state !== 'failed',
  ).length;
  const streak = attempts.length - 1 - attempts.findLastIndex((one) => !isFailure(one));
  const density = failures / (lastIndex - firstIndex + 1);
  const rate = rateOf(attempts, hasCondition);
  const isOneJob = attempts.every(({ job }) => job === attempts[0]?.job);
  const passesToEnd = (at: number): number => Math.log(CHANCE_OF_CALM) / Math.log(1 - at);

  // Two failures far apart may be two accidents.
  const recurs =
    (bouts > 2 && density >= LEAST_FLAKY_RATE) || (bouts === 2 && isOneJob && density > 2 / LEAST_CALM);
  const alternates =
    recurs &&
    failures <= LONGEST_FLAKY_BOUT * bouts &&
    rate <= (hasCondition ? MOST_FLAKY_RATE_UNDER_CONDITION : MOST_FLAKY_RATE);
  const earlierRate = (failures - streak + 1) / (attempts.length - streak + 2);
  const isBroken = streak >= LONG_STREAK || (streak >= 3 && earlierRate ** streak < CHANCE_OF_CALM / 10);
  if (!isBroken && (alternates || 2 * countRetried(attempts) > failures)) {
    const calm = attempts.length - 1 - lastIndex;
    return calm > Math.max(LEAST_CALM, passesToEnd(failures / (lastIndex + 2))) ? 'recovered' : 'flaky';
  }
  // What mostly failed may pass a few times by luck.
  const needed = rate > MOST_FLAKY_RATE_UNDER_CONDITION && bouts > 2 ? Math.max(1, passesToEnd(rate)) : 1;
  return passesSince(attempts, lastIndex, hasCondition) >= needed ? 'recovered' : 'failing';
}
