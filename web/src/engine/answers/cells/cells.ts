import { type Cell, type CellState, stateRank, tookOf } from '../../../cellos/cell.ts';
import type { Formation } from '../../../cellos/formation.ts';
import { actorBeyondTenant, isRun } from '../../../cellos/runs/run.ts';
import type { Stated } from '../../../cellos/runs/stated.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { byName, byText, type Comparer, descending } from '../../../lib/order.ts';
import { treeOf } from '../../query/asked.ts';
import { CELL_FIELDS, isRunsFlag } from '../../query/fleet-fields.ts';
import { compileRecordQuery, type RecordFields, type Test } from '../../query/record-query.ts';
import { runTestOf } from '../../query/run-terms.ts';
import { isEverything, type Query } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { countsByState, type Strip, stripOf, varies } from '../runs/tallies.ts';

export type CellRow<Of extends Cell = Cell> = Of & {
  /** Formations that have a member named after the cell or its spec, and were alive when the run began. */
  formations: Pick<Formation, 'id' | 'name'>[];
  /** The job of the cell's run, if that says more than the cell's id. */
  job: string | undefined;
  /** How long it ran, or has run so far. */
  took: number | undefined;
};

export interface CellsAnswer extends Rows<CellRow & { recent: Strip }> {
  /** Of the cells that match. */
  counts: Partial<Record<CellState, number>>;
  /** Whether a column of formations, of actors or of recent runs would say anything. */
  hasFormations: boolean;
  hasActors: boolean;
  hasReruns: boolean;
}

export type CellSortKey = 'state' | 'name' | 'formation' | 'started' | 'took';

const RECENT_RUNS = 20;
const LEAST_RERUN_SHARE = 1 / 10;

export function cellRow<Of extends Cell & { stated?: Stated }>(context: Context, cell: Of): CellRow<Of> {
  const { store, at, now } = context;
  // `shownAt` moves the event that gave the row its state to the front of the signature checks.
  const { checks } = store;
  const ref = checks.keyFile && cell.seq !== undefined ? store.log.find(cell.seq) : undefined;
  if (ref) checks.shownAt(ref);
  const formations = store.formations.formationsOf(cell, at).map(({ id, name }) => ({ id, name }));
  const job = cell.stated && context.leadingJobOf({ id: cell.id, stated: cell.stated });
  return { ...context.explained(cell), job, formations, took: tookOf(cell, now) };
}

function recentOf(context: Context, { id }: Cell): Strip {
  const { cells, evictedUpTo } = context.store;
  const entry = cells.entries.get(id);
  const runs = entry
    ?.loadedRuns(evictedUpTo + 1, context.at, RECENT_RUNS)
    .map((run) => cells.runOf(entry, run, context));
  return stripOf(runs ?? []);
}

const rankOf = ({ cause, state }: Cell): number => (cause ? 0 : stateRank(state));

const byId: Comparer<Cell> = (a, b) => (a.id < b.id ? -1 : 1);
const byState: Comparer<Cell> = (a, b) =>
  rankOf(a) - rankOf(b) || descending(a.endedAt ?? a.startedAt, b.endedAt ?? b.startedAt) || byId(a, b);

function comparer({ store, at, now }: Context, key: CellSortKey): Comparer<Cell> {
  const formationOf = weakMemo((cell: Cell) => store.formations.formationsOf(cell, at).at(-1)?.name ?? '');
  const byKey: Record<CellSortKey, Comparer<Cell>> = {
    state: byState,
    name: (a, b) => byName(a.id, b.id) || byId(a, b),
    formation: (a, b) => byText(formationOf(a), formationOf(b)) || byId(a, b),
    started: (a, b) => descending(a.startedAt, b.startedAt) || byId(a, b),
    took: (a, b) => descending(tookOf(a, now), tookOf(b, now)) || byId(a, b),
  };
  return byKey[key];
}

const pageOf = orderedList<Cell>(({ id }) => id);

const filters: RecordFields<Cell>['filters'] = {
  ...CELL_FIELDS.filters,
  is: (term) => (isRunsFlag(term) ? undefined : CELL_FIELDS.filters.is(term)),
};

/** Compiles a query into a test of cells. A term about runs is tested on the cell's latest run. Throws QueryError. */
function testOf(context: Context, query: Query): Test<Cell> {
  return compileRecordQuery(query, { ...CELL_FIELDS, filters }, context, (term) => {
    const test = runTestOf(context, term);
    return test && ((cell) => isRun(cell) && test(cell));
  });
}

export function cells(context: Context, question: ListQuestion<CellSortKey>): CellsAnswer {
  const { store } = context;
  const query = treeOf(question.q);
  const all = context.cells();
  const matching = isEverything(query) ? all : all.filter(testOf(context, query));
  const page = pageOf(context, question, comparer(context, question.sort.key), all, matching);
  const present = store.runs({ at: undefined, now: context.presentTime });
  return {
    ...page,
    rows: page.rows.map((cell) => ({ ...cellRow(context, cell), recent: recentOf(context, cell) })),
    counts: matching === all ? store.cellStates.countsAt(context).byState() : countsByState(matching),
    hasReruns: store.cellStates.rerun.size >= LEAST_RERUN_SHARE * store.cells.entries.size,
    hasFormations: store.formations.entries.size > 0,
    hasActors: varies(context, present, actorBeyondTenant),
  };
}
