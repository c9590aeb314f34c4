import { tookOf } from '../../../cellos/cell.ts';
import { masked } from '../../../cellos/masking.ts';
import { isInferred, type Run } from '../../../cellos/runs/run.ts';
import { type CsvValue, csvOf } from '../../../lib/csv.ts';
import type { Context } from '../../state/context.ts';
import { orderOf, type RunsQuestion } from './runs.ts';
import { findAllRuns, joined } from './search.ts';
import { readerOf } from './values.ts';

const timeText = (time: number | undefined): CsvValue =>
  time === undefined ? undefined : new Date(time).toISOString();

/** The runs that match, in the list's order, with every usual column and then the chosen paths. */
export function runsCsv(
  context: Context,
  { q, sort, paths }: Pick<RunsQuestion, 'q' | 'sort' | 'paths'>,
): Blob {
  const columns: [string, (run: Run) => CsvValue][] = [
    ['seq', ({ firstSeq }) => firstSeq],
    ['cell', ({ id }) => id],
    ['state', ({ state }) => state],
    ['inferred', isInferred],
    ['cause', ({ cause }) => cause],
    ['exit', ({ exitCode }) => exitCode],
    ['reason', ({ reason }) => reason && masked(reason)],
    ['started', ({ startedAt, firstTime }) => timeText(startedAt ?? firstTime)],
    ['ended', ({ endedAt }) => timeText(endedAt)],
    ['duration_ms', (run) => tookOf(run, context.now)],
    ['spec_hash', ({ specHash }) => specHash],
    ['tenant', ({ tenant }) => tenant && masked(tenant)],
    ['run_id', ({ runId }) => runId],
    ['who', ({ actor }) => actor?.label],
    ...paths.map((path): [string, (run: Run) => CsvValue] => [path, readerOf(context.store, path)]),
  ];
  const runs = joined(findAllRuns(context, q)).sort(orderOf(context, sort.key));
  if (sort.isReversed) runs.reverse();
  return csvOf([columns.map(([name]) => name), ...runs.map((run) => columns.map(([, read]) => read(run)))]);
}
