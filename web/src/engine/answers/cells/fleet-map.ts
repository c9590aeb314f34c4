import { type Cell, stateRank } from '../../../cellos/cell.ts';
import type { Formation } from '../../../cellos/formation.ts';
import { byName } from '../../../lib/order.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { FORMATIONS } from '../../state/context.ts';
import { type CellRow, cellRow } from './cells.ts';

export interface TileGroup {
  /** Undefined for the cells that are in none of the formations shown. */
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

const shownFormations = ({ store, at }: Context): Formation[] => store.formations.all(at).slice(-MAX_GROUPS);

/** Cached, since each move of the pointer asks for a tile. */
const panelsOf = cached((context, cells: readonly Cell[]): Panel[] => {
  context.dependOn(FORMATIONS);
  const shown = shownFormations(context);
  const members = new Map(shown.map(({ id }): [string, Cell[]] => [id, []]));
  const rest: Cell[] = [];
  for (const cell of cells) {
    const formation = shown.length > 0 && context.formationsOf(cell).findLast(({ id }) => members.has(id));
    ((formation && members.get(formation.id)) || rest).push(cell);
  }
  return [...members.values(), rest].map((own, groupIndex) => {
    const tiles = new Uint8Array(own.length);
    for (let index = 0; index < tiles.length; index++) tiles[index] = stateRank((own[index] as Cell).state);
    return { formationId: shown[groupIndex]?.id, cells: own, tiles };
  });
});

export function fleetMap(context: Context): TileGroup[] {
  const shown = shownFormations(context);
  return panelsOf(context, context.cells())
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
  const cell = panelsOf(context, context.cells()).find((group) => group.formationId === formationId)?.cells[
    index
  ];
  return cell ? cellRow(context, cell) : null;
}
