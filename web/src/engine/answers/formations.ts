import type { Cell, CellState } from '../../cellos/cell.ts';
import {
  FORMATION_STATES,
  type Formation,
  isInTrouble,
  isStalled,
  type Member,
} from '../../cellos/formation.ts';
import { formationFields } from '../query/fleet-fields.ts';
import { parseQuery } from '../query/parse.ts';
import { compileRecordQuery } from '../query/record-query.ts';
import { remembered } from '../query/scans.ts';
import type { Store } from '../state/store.ts';
import { byName, descending, type ListQuestion, OrderedList } from './ordered-list.ts';
import { type OrProblem, orProblem, type Rows, type Scene } from './scene.ts';

export interface FormationRow extends Formation {
  isStalled: boolean;
  /** The states of the cells that are named like its members. */
  memberStates: Partial<Record<CellState, number>>;
  hasManifest: boolean;
}

export type FormationSortKey = 'state' | 'name' | 'members' | 'changed';

const latestBySpec = remembered((cells: readonly Cell[]) => {
  const bySpec = new Map<string, Cell>();
  for (const cell of cells) {
    if (cell.specId === undefined || cell.specId === cell.id) continue;
    if (descending(cell.startedAt, bySpec.get(cell.specId)?.startedAt) <= 0) bySpec.set(cell.specId, cell);
  }
  return bySpec;
});

export function cellNamed(scene: Scene, { id }: Member): Cell | undefined {
  return scene.store.cells.byId(id, scene) ?? latestBySpec(scene.cells()).get(id);
}

export function formationRow(scene: Scene, formation: Formation): FormationRow {
  const memberStates: FormationRow['memberStates'] = {};
  const manifest = scene.store.formations.entries.get(formation.id)?.manifest;
  for (const member of manifest?.members ?? []) {
    const state = cellNamed(scene, member)?.state;
    if (state) memberStates[state] = (memberStates[state] ?? 0) + 1;
  }
  return {
    ...formation,
    isStalled: isStalled(formation, scene.now),
    memberStates,
    hasManifest: manifest !== undefined,
  };
}

function comparer({ now }: Scene, key: FormationSortKey): (a: Formation, b: Formation) => number {
  const rankOf = (formation: Formation): number => {
    const wasDeleted = formation.state === 'failed' && !isInTrouble(formation);
    return (
      FORMATION_STATES.indexOf(wasDeleted ? 'cancelled' : formation.state) -
      (isStalled(formation, now) ? 0.5 : 0)
    );
  };
  const byKey: Record<FormationSortKey, (a: Formation, b: Formation) => number> = {
    state: (a, b) => rankOf(a) - rankOf(b),
    name: () => 0,
    members: (a, b) => descending(a.memberCount, b.memberCount),
    changed: (a, b) => descending(a.mark?.time, b.mark?.time),
  };
  return (a, b) => byKey[key](a, b) || byName(a.name, b.name) || (a.id < b.id ? -1 : 1);
}

const listOf = remembered((_: Store) => new OrderedList<Formation>(({ id }) => id));

export function formations(
  scene: Scene,
  question: ListQuestion<FormationSortKey>,
): OrProblem<Rows<FormationRow>> {
  return orProblem(() => {
    const { store, at, frame, now } = scene;
    const all = store.formations.all(at);
    const matches = compileRecordQuery(parseQuery(question.q), formationFields(store.formations, frame, now));
    const order = comparer(scene, question.sort.key);
    const page = listOf(store).rows(all, order, question, at, { matching: all.filter(matches) });
    return { ...page, rows: page.rows.map((formation) => formationRow(scene, formation)) };
  });
}
