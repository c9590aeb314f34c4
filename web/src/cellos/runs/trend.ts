import type { Run } from './run.ts';

/** How a problem stands, worst first. */
export const TRENDS = ['failing', 'new', 'flaky', 'recovered'] as const;
export type Trend = (typeof TRENDS)[number];

/** So many failures in a row are no longer bad luck. */
const LONG_STREAK = 5;

/**
 * Judges the latest runs, given oldest first, of which `isFailure` picks those that had the problem.
 * Runs with no result, or that failed otherwise, say nothing of it. `passesToRecover` is the least
 * number of passes that shows it to be over.
 */
export function trendOf(
  runs: readonly Run[],
  isFailure: (run: Run) => boolean,
  passesToRecover: number,
): Exclude<Trend, 'new'> {
  let [bouts, streak, passes, passesBetween] = [0, 0, 0, 0];
  let failedAt = -Infinity;
  let passesAfter = 0;
  for (const run of runs) {
    if (isFailure(run)) {
      if (streak === 0) bouts++;
      if (bouts > 1) passesBetween += passes;
      [streak, passes, passesAfter] = [streak + 1, 0, 0];
      failedAt = run.endedAt ?? failedAt;
    } else if (run.state === 'succeeded') {
      [streak, passes] = [0, passes + 1];
      // A pass that began before the failure ended does not show that the problem is over.
      if ((run.firstTime ?? Infinity) >= failedAt) passesAfter++;
    }
  }
  const usualCalm = passesBetween / Math.max(1, bouts - 1);
  // Two failures far apart may be two accidents.
  const recurs = bouts > 2 || (bouts === 2 && usualCalm < 10);
  if (recurs && streak < LONG_STREAK && passes <= Math.max(LONG_STREAK, 3 * usualCalm)) return 'flaky';
  return passesAfter >= passesToRecover ? 'recovered' : 'failing';
}

/** The spec that every failure had and no pass did, if the runs show one. */
export function failingSpecOf(runs: readonly Run[], isFailure: (run: Run) => boolean): string | undefined {
  const hashesOf = (picks: (run: Run) => boolean): Set<string | undefined> =>
    new Set(runs.filter((run) => run.specHash !== undefined && picks(run)).map(({ specHash }) => specHash));
  const passing = hashesOf(({ state }) => state === 'succeeded');
  const [hash, another] = hashesOf(isFailure);
  return another === undefined && passing.size > 0 && !passing.has(hash) ? hash : undefined;
}
