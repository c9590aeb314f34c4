import { type Cell, stateRank } from '../../cellos/cell.ts';
import type { Formation } from '../../cellos/formation.ts';
import { type CellRow, cellRow } from './cells.ts';
import { byName } from './ordered-list.ts';
import type { Scene } from './scene.ts';

export interface TileGroup {
  /** Undefined for the cells that are named like no formation's member. */
  formation: Formation | undefined;
  /** Each cell's state, as an index into CELL_STATES. */
  tiles: Uint8Array;
}

// More panels than this would bury the map; the rest of the cells share the last one.
const MAX_GROUPS = 60;

function groupsOf(scene: Scene): Map<Formation | undefined, Cell[]> {
  const { formations } = scene.store;
  const shown = formations.all(scene.at).slice(-MAX_GROUPS);
  const byMember = new Map<string | undefined, Formation>();
  for (const formation of shown) {
    for (const { id } of formations.entries.get(formation.id)?.manifest?.members ?? [])
      byMember.set(id, formation);
  }
  const order = [...shown.sort((a, b) => byName(a.name, b.name)), undefined];
  const groups = new Map(order.map((formation): [Formation | undefined, Cell[]] => [formation, []]));
  for (const cell of scene.cells())
    groups.get(byMember.get(cell.id) ?? byMember.get(cell.specId))?.push(cell);
  return groups;
}

export function fleetMap(scene: Scene): TileGroup[] {
  return [...groupsOf(scene)]
    .filter(([, cells]) => cells.length > 0)
    .map(([formation, cells]) => ({
      formation,
      tiles: new Uint8Array(cells.map(({ state }) => stateRank(state))),
    }));
}

/** The cell behind one tile. Sending every id with the map would cost more than the map. */
export function tile(
  scene: Scene,
  { formationId, index }: { formationId?: string; index: number },
): CellRow | null {
  const cell = [...groupsOf(scene)].find(([formation]) => formation?.id === formationId)?.[1][index];
  return cell ? cellRow(scene, cell) : null;
}
