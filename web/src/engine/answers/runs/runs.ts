import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/lists.ts';
import { byText, type Comparer, directed } from '../../../lib/order.ts';
import { scoped } from '../../query/asked.ts';
import { RUN_COLUMNS } from '../../query/run-fields.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Context } from '../../state/context.ts';
import { type CellRow, cellRow } from '../cells/cells.ts';
import { type UnknownKey, unknownAmong } from '../events/keys.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { countRuns, type RunCounts, varies } from './tallies.ts';
import { readerOf } from './values.ts';

export type RunRow = CellRow<Run>;

/** `sort.key` names a column: a key of `RUN_COLUMNS`, or else a field, a label or an event path. */
export interface RunsQuestion extends ListQuestion<string> {
  /** The fields, labels or event paths whose values each row gives in `values`. */
  paths: readonly string[];
}

export interface RunsAnswer
  extends Rows<RunRow & { texts: Record<string, string | undefined>; values: string[] }> {
  counts: RunCounts;
  /** The keys of the columns to show when none are chosen. */
  usualColumns: string[];
  /** The chosen columns that nothing loaded has. */
  unknownColumns: UnknownKey[];
  isPartial: boolean;
}

const newestFirst: Comparer<Run> = (a, b) => b.firstSeq - a.firstSeq;

export function orderOf(context: Context, { key, isReversed }: RunsQuestion['sort']): Comparer<Run> {
  if (key === 'started') return directed(newestFirst, isReversed);
  const column = RUN_COLUMNS.get(key);
  const textOf: (run: Run, context: Context) => string | undefined = column?.text ?? readerOf(context, key);
  const order = column?.order ?? ((a: Run, b: Run) => byText(textOf(a, context), textOf(b, context)));
  return directed((a, b) => order(a, b, context) || newestFirst(a, b), isReversed);
}

const pageOf = orderedList<Run>(({ firstSeq }) => firstSeq);

export function runs(context: Context, question: RunsQuestion): RunsAnswer {
  const { q, cell, sort, paths, isPinned } = question;
  // While the reader points or scrolls, the search has no time limit, since a partial result would move the rows.
  const { parts, isPartial } = findRuns(context, scoped(q, { cell }), isPinned ? () => false : undefined);
  const everyPart = findRuns(context, scoped('', { cell })).parts;
  const all = joined(everyPart);
  const order = orderOf(context, { ...sort, isReversed: false });
  const page = pageOf(context, question, order, all, q === '' ? all : joined(parts));
  const readers = paths.map((path) => readerOf(context, path));
  return {
    ...page,
    rows: page.rows.map((run) => ({
      ...cellRow(context, run),
      texts: Object.fromEntries([...RUN_COLUMNS].map(([key, { text }]) => [key, text(run, context)])),
      values: readers.map((read) => read(run)),
    })),
    counts: countRuns(parts),
    usualColumns: [...RUN_COLUMNS].flatMap(([key, { shown }]) =>
      (typeof shown === 'string' ? shown === 'always' : varies(context, everyPart, shown)) ? key : [],
    ),
    unknownColumns: unknownAmong(context, 'runs', paths),
    isPartial,
  };
}
