import type { CellState } from '../../../cellos/cell.ts';
import type { FormationState } from '../../../cellos/formation.ts';
import type { Context } from '../../state/context.ts';
import { countsByState } from '../runs/tallies.ts';
export interface Summary {
  cells: Partial<Record<CellState, number>>;
  cellCount: number;
  formations: Partial<Record<FormationState, number>>;
  formationCount: number;
  /** Cells and formations that are known only from the server's lists. */
  withoutEvents: number;
  /** The time of the moment shown. */
  now: number | undefined;
}

export function summary(context: Context): Summary {
  const formations = context.store.formations.all(context.at);
  const counts = context.store.cellStates.countsAt(context);
  const unannounced = [...context.store.formations.entries.values()].filter(
    ({ marks }) => marks.length === 0,
  );
  return {
    cells: counts.byState(),
    cellCount: counts.total,
    withoutEvents: context.at === undefined ? counts.withoutEvents + unannounced.length : 0,
    formations: countsByState(formations),
    formationCount: formations.length,
    now: context.now,
  };
}
