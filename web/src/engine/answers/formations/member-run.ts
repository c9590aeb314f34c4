import type { Cell } from '../../../cellos/cell.ts';
import { beganWithin, type Life } from '../../../cellos/formation.ts';
import { pushTo } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { descending } from '../../../lib/order.ts';
import type { CellEntry } from '../../state/cell-entry.ts';
import type { Context } from '../../state/context.ts';

export interface MemberRun {
  /** The cell whose id or spec id is the member's, as of its last run that began in the formation's lifetime. */
  cell: Cell | undefined;
  /** The `firstSeq` of that run, if the cell has run again since. */
  earlierRun?: number;
  /** The names of other formations that were alive then and have such a member, so that the run may be theirs. */
  sharedWith: string[];
}

const idsBySpec = weakMemo((cells: readonly Cell[]) => {
  const bySpec = new Map<string, string[]>();
  for (const { id, specId } of cells) if (specId !== undefined && specId !== id) pushTo(bySpec, specId, id);
  return bySpec;
});

function lastRunIn(
  context: Context,
  entry: CellEntry | undefined,
  life: Life,
): Omit<MemberRun, 'sharedWith'> | undefined {
  const { store, at = Infinity } = context;
  const latest = entry && store.cells.stateOf(entry, context);
  if (!entry || !latest) return undefined;
  if (beganWithin(life, latest)) return { cell: latest };
  const record = entry.runs[entry.runsUpTo(Math.min(at, life.to.seq)) - 1];
  const run = record && store.cells.runOf(entry, record, context);
  return run && beganWithin(life, run) ? { cell: run, earlierRun: run.firstSeq } : undefined;
}

/** CellOS links no run to a formation, so a member is matched by the id of a cell or a spec, and by time. */
export function memberRun(context: Context, formationId: string, memberId: string): MemberRun {
  const { cells, formations } = context.store;
  const life = formations.lifeOf(formationId, context.at);
  const runOfCell = (id: string): ReturnType<typeof lastRunIn> =>
    lastRunIn(context, cells.entries.get(id), life);
  const found =
    runOfCell(memberId) ??
    (idsBySpec(context.cells()).get(memberId) ?? [])
      .flatMap((id) => runOfCell(id) ?? [])
      .toReversed()
      .sort((a, b) => descending(a.cell?.startedAt, b.cell?.startedAt))[0];
  const others = found?.cell ? context.formationsOf(found.cell).filter(({ id }) => id !== formationId) : [];
  return { cell: undefined, ...found, sharedWith: others.map(({ name }) => name) };
}
