import type { Cell, CellState } from '../../../cellos/cell.ts';
import { type Formation, isStalled, type Member } from '../../../cellos/formation.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { descending } from '../../../lib/order.ts';
import type { Context } from '../../state/context.ts';

export interface FormationRow extends Formation {
  isStalled: boolean;
  /** The states of the cells that are named like its members. */
  memberStates: Partial<Record<CellState, number>>;
  hasManifest: boolean;
}

const latestBySpec = weakMemo((cells: readonly Cell[]) => {
  const bySpec = new Map<string, Cell>();
  for (const cell of cells) {
    if (cell.specId === undefined || cell.specId === cell.id) continue;
    if (descending(cell.startedAt, bySpec.get(cell.specId)?.startedAt) <= 0) bySpec.set(cell.specId, cell);
  }
  return bySpec;
});

export function cellNamed(context: Context, { id }: Member): Cell | undefined {
  return context.store.cells.byId(id, context) ?? latestBySpec(context.cells()).get(id);
}

export function formationRow(context: Context, formation: Formation): FormationRow {
  const memberStates: FormationRow['memberStates'] = {};
  const manifest = context.store.formations.entries.get(formation.id)?.manifest;
  for (const member of manifest?.members ?? []) {
    const state = cellNamed(context, member)?.state;
    if (state) memberStates[state] = (memberStates[state] ?? 0) + 1;
  }
  return {
    ...formation,
    isStalled: isStalled(formation, context.now),
    memberStates,
    hasManifest: manifest !== undefined,
  };
}
