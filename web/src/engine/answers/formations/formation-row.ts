import type { CellState } from '../../../cellos/cell.ts';
import { type Formation, isStalled } from '../../../cellos/formation.ts';
import type { Context } from '../../state/context.ts';
import { countsByState } from '../runs/tallies.ts';
import { memberRun } from './member-run.ts';

export interface FormationRow extends Formation {
  isStalled: boolean;
  memberStates: Partial<Record<CellState, number>>;
  /** How many members have a run that may be another formation's. They are not in `memberStates`. */
  sharedMembers: number;
  hasManifest: boolean;
}

export function formationRow(context: Context, formation: Formation): FormationRow {
  const manifest = context.store.formations.entries.get(formation.id)?.manifest;
  const members = (manifest?.members ?? []).map(({ id }) => memberRun(context, formation.id, id));
  const own = members.filter(({ sharedWith }) => sharedWith.length === 0);
  return {
    ...formation,
    isStalled: isStalled(formation, context.now),
    memberStates: countsByState(own.flatMap(({ cell }) => cell ?? [])),
    sharedMembers: members.length - own.length,
    hasManifest: manifest !== undefined,
  };
}
