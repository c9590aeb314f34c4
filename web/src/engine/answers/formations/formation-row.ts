import type { CellState } from '../../../cellos/cell.ts';
import { type Formation, isStalled } from '../../../cellos/formation.ts';
import type { Context } from '../../state/context.ts';
import { memberRun } from './member-run.ts';

export interface FormationRow extends Formation {
  isStalled: boolean;
  /** The states of its members' runs. */
  memberStates: Partial<Record<CellState, number>>;
  /** How many members have a run that may be another formation's. They are not in `memberStates`. */
  sharedMembers: number;
  hasManifest: boolean;
}

export function formationRow(context: Context, formation: Formation): FormationRow {
  const memberStates: FormationRow['memberStates'] = {};
  let sharedMembers = 0;
  const manifest = context.store.formations.entries.get(formation.id)?.manifest;
  for (const member of manifest?.members ?? []) {
    const { cell, sharedWith } = memberRun(context, formation.id, member.id);
    if (sharedWith.length > 0) sharedMembers++;
    else if (cell) memberStates[cell.state] = (memberStates[cell.state] ?? 0) + 1;
  }
  return {
    ...formation,
    isStalled: isStalled(formation, context.now),
    memberStates,
    sharedMembers,
    hasManifest: manifest !== undefined,
  };
}
