import { CELL_STATES, type Cell, type CellState, stateRank } from '../../cellos/cell.ts';

/** Cells by state, updated incrementally. Recounting 87,000 cells would add a third to each live event's wait. */
export class CellCounts {
  total = 0;
  /** Cells that are known only from `/v1/cells`. */
  withoutEvents = 0;
  readonly #byRank = CELL_STATES.map(() => 0);

  add({ state, seq }: Cell, times: 1 | -1): void {
    (this.#byRank[stateRank(state)] as number) += times;
    this.total += times;
    if (seq === undefined) this.withoutEvents += times;
  }

  /** Only the states that some cell is in. */
  byState(): Partial<Record<CellState, number>> {
    return Object.fromEntries(
      CELL_STATES.map((state, rank) => [state, this.#byRank[rank]]).filter(([, count]) => count),
    );
  }
}
