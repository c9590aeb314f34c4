import { groupedBy } from '../../lib/push-to.ts';
import { medianOf } from '../../lib/sorted.ts';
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
const LEAST_CLEAN_SHARE = 0.25;

/** The share of runs that failed, in each job from its first failure to its last. */
function rateOf(attempts: readonly Attempt[], isOneSeries: boolean): number {
  const series = groupedBy(attempts, ({ job }) => (isOneSeries ? '' : job));
  const spans = [...series.values()].flatMap((own) =>
    own.slice(Math.max(0, own.findIndex(isFailure)), own.findLastIndex(isFailure) + 1),
  );
  return spans.filter(isFailure).length / spans.length;
}

/** The attempts of each job in each pipeline. */
const byPipeline = (attempts: readonly Attempt[]): Attempt[][] => [
  ...groupedBy(
    attempts,
    ({ run, job }) => run.stated.pipeline && `${pipelineKeyOf(run.stated)}\n${job}`,
  ).values(),
];

/**
 * Leaves out the passes of a matrix's other legs, which are no retries. Where a failure was tried again and
 * passed, its pipeline has as many passes as those without a failure usually do.
 */
export function withoutOtherLegs(attempts: readonly Attempt[]): Attempt[] {
  const otherLegs = new Set<Attempt>();
  for (const pipelines of groupedBy(byPipeline(attempts), (own) => own[0]?.job).values()) {
    const widths = pipelines.filter((own) => !own.some(isFailure)).map(({ length }) => length);
    // A few pipelines may seem to have no failure only because its events were lost.
    const width =
      widths.length < LEAST_CLEAN_SHARE * pipelines.length ? 1 : Math.round(medianOf(widths) ?? 1);
    for (const own of pipelines) {
      const passes = own.filter((one) => !isFailure(one));
      if (passes.length < own.length && passes.length !== width)
        for (const pass of passes) otherLegs.add(pass);
    }
  }
  return attempts.filter((one) => !otherLegs.has(one));
}

/** How many failures were followed by a pass of the same job in the same pipeline. */
export function countRetried(attempts: readonly Attempt[]): number {
  const isRetried = (failure: Attempt, own: readonly Attempt[]): boolean =>
    isFailure(failure) && own.some((later) => !isFailure(later) && beganAfter(later, failure));
  return byPipeline(attempts).reduce((sum, own) => sum + own.filter((one) => isRetried(one, own)).length, 0);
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

/** The first failure after the last long streak of passes, if nearly all runs have failed from there on. */
export function relapseOf(attempts: readonly Attempt[]): Run | undefined {
  const failures = attempts.flatMap((attempt, index) => (isFailure(attempt) ? [index] : []));
  const start = failures.findLast((index, nth) => index - (failures[nth - 1] ?? index) > LONG_STREAK);
  const since = attempts.slice(start ?? attempts.length);
  return since.filter(isFailure).length > MOST_FLAKY_RATE * since.length ? since[0]?.run : undefined;
}
