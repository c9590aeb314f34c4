import { boundedMemo } from '../../lib/memo.ts';
import { medianOf } from '../../lib/sorted.ts';
import { spanBetween } from '../../lib/words.ts';
import { patternOf, UUID } from './patterns.ts';
import { isTrunk, sourceOf } from './project.ts';
import type { RunRecord } from './record.ts';
import type { Stated } from './stated.ts';

/** What counts as an id in a job id with spaces. In `Kernels 2 (B200)`, the short numbers are part of the name. */
const ID_IN_A_TITLE = /#\d|\d{4}|\b[\da-f]{7,}\b/i;
const freshIds = boundedMemo<boolean>(10_000);

/** Whether an `externalJobId` has a number or an id in it. If so, it may be unique to one run, and name no job. */
export const mayBeFresh = (jobId: string): boolean =>
  freshIds(jobId, () => patternOf(jobId) !== jobId && (!jobId.includes(' ') || ID_IN_A_TITLE.test(jobId)));

/** A run's job: its `externalJobId` if that recurs or is a plain name, or else a pattern of its cell id or job id. */
export function jobOf(cellId: string, { job }: Stated, recurs: (jobId: string) => boolean): string {
  if (job === undefined) return patternOf(cellId);
  if (!mayBeFresh(job) || recurs(job)) return job;
  // Use the job id if it has a word and the cell id has none: `lint-8812` says more than the cell `gh-<uuid>`.
  const saysMore = /[a-z]{3}/i.test(patternOf(job)) && !/[a-z]{3}/i.test(cellId.replace(UUID, ''));
  return patternOf(saysMore ? job : cellId);
}

export const commandMsOf = ({ launchedAt, exit }: RunRecord): number | undefined =>
  spanBetween(launchedAt, exit?.time);

/** The `seq` at which the run was given its exit mark, later than the mark's own if it waited. Infinity if none. */
const endOf = ({ exit, adopted }: RunRecord): number =>
  adopted && adopted.mark === exit ? adopted.at : (exit?.seq ?? Infinity);

/**
 * Thresholds for presuming that a silent run has lost its end: how many later runs have ended, and how many times
 * the usual duration it has taken. There are exceptions, such as a topic branch's next push in `outrunAt`.
 */
export const LATER_RUNS = 2;
export const TIMES_THE_USUAL = 3;

/** Whether `later` is in another pipeline of the same topic branch. A new push there cancels the older pipeline. */
function isOfNextPush({ stated }: RunRecord, later: RunRecord): boolean {
  const { branch } = sourceOf(stated);
  return (
    !isTrunk(branch) && branch === sourceOf(later.stated).branch && stated.pipeline !== later.stated.pipeline
  );
}

/** The `seq` from which a silent run is presumed to have lost its end, judged by its job's other runs, or 0. */
export function outrunAt(run: RunRecord, earlier: readonly RunRecord[], later: readonly RunRecord[]): number {
  const ended = later.filter((other) => endOf(other) < endOf(run)).sort((a, b) => endOf(a) - endOf(b));
  for (const [index, last] of ended.entries()) {
    const isSuperseded = isOfNextPush(run, last);
    if (!isSuperseded && index < LATER_RUNS - 1) continue;
    const known = [...earlier, ...later].filter((other) => endOf(other) <= endOf(last));
    const durations = known.flatMap((other) => commandMsOf(other) ?? []);
    const usual = medianOf(durations) ?? Infinity;
    // A job whose durations vary widely is allowed twice its longest.
    const limit = isSuperseded ? usual : Math.max(TIMES_THE_USUAL * usual, 2 * Math.max(...durations));
    if ((spanBetween(run.launchedAt, last.exit?.time) ?? 0) > limit) return endOf(last);
  }
  return 0;
}

/** The most and the fewest earlier runs from which a job's duration is estimated. */
export const EARLIER_RUNS = 20;
const FEWEST_EARLIER_RUNS = 5;

/** How long `runs[index]` may lack an exit, or 0 if too few runs had ended before it. `runs` are a job's, in order. */
export function allowedMsAt(runs: readonly RunRecord[], index: number): number {
  const { first } = runs[index] as RunRecord;
  let [known, longest] = [0, 0];
  for (let at = Math.max(0, index - EARLIER_RUNS); at < index; at++) {
    const earlier = runs[at] as RunRecord;
    const ms = endOf(earlier) < first.seq ? commandMsOf(earlier) : undefined;
    if (ms === undefined) continue;
    known++;
    longest = Math.max(longest, ms);
  }
  return known < FEWEST_EARLIER_RUNS ? 0 : TIMES_THE_USUAL * longest;
}
