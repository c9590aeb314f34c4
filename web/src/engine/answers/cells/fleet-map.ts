import { type Cell, stateRank } from '../../../cellos/cell.ts';
import type { Formation } from '../../../cellos/formation.ts';
import { weakMemo } from '../../../lib/memo.ts';
import type { Context } from '../../state/context.ts';
import { byName } from '../ordered-list.ts';
import { type CellRow, cellRow } from './cells.ts';

export interface TileGroup {
  /** Undefined for the cells that are named like no formation's member. */
  formation: Formation | undefined;
  /** Each cell's state, as an index into CELL_STATES. */
  tiles: Uint8Array;
}

// More panels than this would bury the map; the rest of the cells share the last one.
const MAX_GROUPS = 60;

interface Panel {
  formationId: string | undefined;
  cells: Cell[];
  tiles: Uint8Array;
}

function sortIntoGroups(context: Context, shown: readonly Formation[]): Panel[] {
  const members = shown.map((): Cell[] => []);
  const rest: Cell[] = [];
  const byMember = new Map<string | undefined, Cell[]>();
  shown.forEach((formation, groupIndex) => {
    for (const { id } of context.store.formations.entries.get(formation.id)?.manifest?.members ?? [])
      byMember.set(id, members[groupIndex] as Cell[]);
  });
  for (const cell of context.cells()) {
    const named =
      byMember.size === 0
        ? undefined
        : (byMember.get(cell.id) ?? (cell.specId === cell.id ? undefined : byMember.get(cell.specId)));
    (named ?? rest).push(cell);
  }
  return [...members, rest].map((cells, groupIndex) => {
    const tiles = new Uint8Array(cells.length);
    for (let index = 0; index < tiles.length; index++) tiles[index] = stateRank((cells[index] as Cell).state);
    return { formationId: shown[groupIndex]?.id, cells, tiles };
  });
}

const keptOf = weakMemo((_: readonly Cell[]): { key?: string; groups: Panel[] } => ({ groups: [] }));

/** Kept until a cell or the set of formations changes: each move of the pointer asks for a tile. */
function groupsOf(context: Context): { shown: Formation[]; groups: Panel[] } {
  const { formations } = context.store;
  const shown = formations.all(context.at).slice(-MAX_GROUPS);
  const kept = keptOf(context.cells());
  const key = JSON.stringify([formations.membershipVersion, shown.map(({ id }) => id)]);
  if (kept.key !== key) Object.assign(kept, { key, groups: sortIntoGroups(context, shown) });
  return { shown, groups: kept.groups };
}

export function fleetMap(context: Context): TileGroup[] {
  const { shown, groups } = groupsOf(context);
  return groups
    .map(({ tiles }, groupIndex) => ({ formation: shown[groupIndex], tiles }))
    .filter(({ tiles }) => tiles.length > 0)
    .sort(({ formation: a }, { formation: b }) =>
      a && b ? byName(a.name, b.name) : Number(!a) - Number(!b),
    );
}

/** The cell behind one tile. Sending every id with the map would cost more than the map. */
export function tile(
  context: Context,
  { formationId, index }: { formationId?: string; index: number },
): CellRow | null {
  const cell = groupsOf(context).groups.find((group) => group.formationId === formationId)?.cells[index];
  return cell ? cellRow(context, cell) : null;
}
