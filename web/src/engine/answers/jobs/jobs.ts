import { hasEnded, tookOf } from '../../../cellos/cell.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { byName, descending } from '../../../lib/order.ts';
import { medianOf } from '../../../lib/sorted.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { findRuns } from '../../query/run-search.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import type { ListQuestion, Rows } from '../ordered-list.ts';
import { OrderedList } from '../ordered-list.ts';
import type { RunCounts, Strip } from '../runs/tallies.ts';
import { countRuns, lastOf, stripOf } from '../runs/tallies.ts';
import type { Parts } from './by-job.ts';
import { byJob } from './by-job.ts';

export interface JobRow {
  name: string;
  /** The latest run that has a result, or else the latest. */
  last: Run;
  lastTime: number | undefined;
  counts: RunCounts;
  /** The median of its recent passes. */
  usualMs: number | undefined;
  recent: Strip;
}

export type JobSortKey = 'state' | 'name' | 'rate' | 'runs' | 'duration' | 'last';

const DRAWN_RUNS = 30;
const RECENT_RUNS = 40;

export function usualMsOf(parts: Parts): number | undefined {
  const passes = lastOf(parts, RECENT_RUNS).filter(({ state }) => state === 'succeeded');
  return medianOf(passes.flatMap((run) => tookOf(run, undefined) ?? []));
}

/** Kept with the job's newest part. */
const rowOf = cached((_, newest: readonly Run[], name: string, parts: Parts): JobRow => {
  const recent = lastOf(parts, DRAWN_RUNS);
  const latest = newest.at(-1) as Run;
  return {
    name,
    last: recent.findLast(hasEnded) ?? latest,
    lastTime: latest.startedAt ?? latest.firstTime,
    counts: countRuns(parts),
    usualMs: usualMsOf(parts),
    recent: stripOf(recent),
  };
});

const failureRateOf = ({ counts: { failed, succeeded } }: JobRow): number =>
  failed / Math.max(1, failed + succeeded);
const isFailing = ({ last }: JobRow): number => Number(last.state === 'failed');

const ORDERS: Record<JobSortKey, (a: JobRow, b: JobRow) => number> = {
  state: (a, b) => isFailing(b) - isFailing(a) || failureRateOf(b) - failureRateOf(a),
  name: () => 0,
  rate: (a, b) => failureRateOf(b) - failureRateOf(a),
  runs: (a, b) => b.counts.total - a.counts.total,
  duration: (a, b) => descending(a.usualMs, b.usualMs),
  last: (a, b) => descending(a.lastTime, b.lastTime),
};

const listOf = weakMemo((_: Store) => new OrderedList<JobRow>(({ name }) => name));

/** Each job, as told by those of its runs that match `q`. */
export function jobs(
  context: Context,
  question: ListQuestion<JobSortKey>,
): OrProblem<Rows<JobRow> & { isPartial: boolean }> {
  return orProblem(() => {
    const { parts, isPartial } = findRuns(context, question.q);
    const rows = Array.from(byJob(context, parts), ([name, own]) =>
      rowOf(context, own.at(-1) ?? [], name, own),
    );
    const order = (a: JobRow, b: JobRow): number => ORDERS[question.sort.key](a, b) || byName(a.name, b.name);
    return { ...listOf(context.store).rows(rows, order, question, context.at), isPartial };
  });
}
