import { isListedAs } from '../../../cellos/runs/run.ts';
import { scoped } from '../../query/asked.ts';
import { findRuns } from '../../query/run-search.ts';
import type { Context } from '../../state/context.ts';
import { historyOf, type RunHistory } from '../runs/history.ts';
import { lastOf } from '../runs/tallies.ts';
import { type CellRow, cellRow } from './cells.ts';
export interface CellDetail extends RunHistory {
  /** Null if no such cell is known at this moment. */
  cell: CellRow | null;
  isSigned: boolean;
  /** Set in the present, if the server lists the cell. `isOtherRun` says that the listed run is not the latest. */
  serverHas: { isOtherRun: boolean } | undefined;
}

const RECENT_RUNS = 100;

export function cell(context: Context, { id }: { id: string }): CellDetail {
  const { store, at } = context;
  const entry = store.cells.entries.get(id);
  const state = entry && store.cells.stateOf(entry, context);
  const { parts } = findRuns(context, scoped('', { cell: id }));
  const recent = lastOf(parts, RECENT_RUNS);
  const listed = at === undefined ? entry?.listed : undefined;
  const latest = entry?.runs.at(-1);
  return {
    ...historyOf(context, parts),
    cell: state ? cellRow(context, state) : null,
    isSigned: recent.length > 0 && recent.every(({ isSigned }) => isSigned),
    serverHas: listed && { isOtherRun: latest !== undefined && !isListedAs(latest, listed) },
  };
}
