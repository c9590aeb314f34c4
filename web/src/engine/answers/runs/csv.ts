import type { Run } from '../../../cellos/runs/run.ts';
import { type CsvValue, csvOf } from '../../../lib/csv.ts';
import { joined } from '../../../lib/lists.ts';
import { RUN_COLUMNS, RUN_FIELDS } from '../../query/run-fields.ts';
import { findAllRuns } from '../../query/run-search.ts';
import type { Context } from '../../state/context.ts';
import { orderOf, type RunsQuestion } from './runs.ts';
import { wholeReaderOf } from './values.ts';

type Column = [heading: string, read: (run: Run, context: Context) => CsvValue];

/** Scripts rely on these and their order, so a new field's columns come only when chosen. */
const FIXED =
  'seq,cell,state,inferred,cause,exit,reason,started,ended,duration_ms,spec_hash,tenant,run_id,who,job,pipeline'.split(
    ',',
  );

/** The runs that match, in the list's order, with the fixed columns and then the chosen ones. */
export function runsCsv(
  context: Context,
  { q, sort, paths }: Pick<RunsQuestion, 'q' | 'sort' | 'paths'>,
): Blob {
  const ofFields = [...RUN_FIELDS.values()].flatMap(({ csv }) => Object.entries(csv ?? {}));
  const chosen = paths.flatMap((key): Column[] => {
    const column = RUN_COLUMNS.get(key);
    return column
      ? Object.entries(column.csv ?? {}).filter(([heading]) => !FIXED.includes(heading))
      : [[key, wholeReaderOf(context, key)]];
  });
  const columns = [...FIXED.flatMap((fixed) => ofFields.filter(([heading]) => heading === fixed)), ...chosen];
  const runs = joined(findAllRuns(context, q)).sort(orderOf(context, sort));
  return csvOf([
    columns.map(([heading]) => heading),
    ...runs.map((run) => columns.map(([, read]) => read(run, context))),
  ]);
}
