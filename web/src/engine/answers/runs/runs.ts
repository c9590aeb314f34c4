import { endWords, stateRank, tookOf } from '../../../cellos/cell.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { type CellRow, cellRow } from '../cells/cells.ts';
import type { Rows } from '../ordered-list.ts';
import { byName, descending, type ListQuestion, OrderedList } from '../ordered-list.ts';
import { leadersOf } from './leaders.ts';
import { findRuns, joined } from './search.ts';
import { countRuns, type RunCounts, type Trait, varyingTraits } from './tallies.ts';
import { readerOf } from './values.ts';

export type RunRow = CellRow<Run>;

/** The order is a column of the list: one of the usual ones, or a path. */
export interface RunsQuestion extends ListQuestion<string> {
  /** Event paths to give the values of. */
  paths: readonly string[];
}

export interface RunsAnswer extends Rows<RunRow & { values: string[] }> {
  /** The query that this answers. */
  q: string;
  counts: RunCounts;
  varying: Trait[];
  isPartial: boolean;
}

type Order = (a: Run, b: Run) => number;

/** Runs with no value come last. */
function byText(textOf: (run: Run) => string | undefined): Order {
  return (a, b) => {
    const [first = '', second = ''] = [textOf(a), textOf(b)];
    return first === second ? 0 : Number(first === '') - Number(second === '') || byName(first, second);
  };
}

export function orderOf({ store, now }: Context, key: string): Order {
  const usual = new Map<string, Order>([
    ['started', () => 0],
    ['seq', () => 0],
    ['state', (a, b) => stateRank(a.state) - stateRank(b.state)],
    ['cell', byText(({ id }) => id)],
    ['result', byText(endWords)],
    ['duration', (a, b) => descending(tookOf(a, now), tookOf(b, now))],
    ['tenant', byText(({ tenant }) => tenant)],
    ['spec', byText(({ specHash }) => specHash)],
    ['who', byText(({ actor }) => actor?.label)],
    ['run', byText(({ runId }) => runId)],
  ]);
  const order = usual.get(key) ?? byText(readerOf(store, key));
  return (a, b) => order(a, b) || b.firstSeq - a.firstSeq;
}

const listOf = weakMemo((_: Store) => new OrderedList<Run>(({ firstSeq }) => firstSeq));

export function runs(context: Context, question: RunsQuestion): OrProblem<RunsAnswer> {
  return orProblem(() => {
    const { q, cell, sort, paths, offset, limit, isPinned } = question;
    // A pinned list would jump if its older part were missing for a moment.
    const { parts, isPartial } = findRuns(context, q, cell, isPinned ? () => false : undefined);
    const everyPart = findRuns(context, '', cell).parts;
    const all = joined(everyPart);
    const order = orderOf(context, sort.key);
    const asShown: Order = sort.isReversed ? (a, b) => order(b, a) : order;
    const page = listOf(context.store).rows(all, order, question, context.at, {
      matching: q === '' ? all : joined(parts),
      leaders: isPinned ? [] : leadersOf(parts, asShown, JSON.stringify(sort), offset + limit),
    });
    const readers = paths.map((path) => readerOf(context.store, path));
    return {
      ...page,
      rows: page.rows.map((run) => ({ ...cellRow(context, run), values: readers.map((read) => read(run)) })),
      q,
      counts: countRuns(parts),
      varying: varyingTraits(everyPart),
      isPartial,
    };
  });
}
