import type { Cell, CellState } from '../../cellos/cell.ts';
import { addTo } from '../../lib/lists.ts';

/** Cells by state, updated incrementally. Recounting 87,000 cells would add a third to each live event's wait. */
export class CellCounts {
  total = 0;
  /** Cells that are known only from `/v1/cells`. */
  withoutEvents = 0;
  readonly #byState = new Map<CellState, number>();

  add({ state, seq }: Cell, times: 1 | -1): void {
    addTo(this.#byState, state, times);
    this.total += times;
    if (seq === undefined) this.withoutEvents += times;
  }

  /** Only the states that some cell is in. */
  byState(): Partial<Record<CellState, number>> {
    return Object.fromEntries([...this.#byState].filter(([, count]) => count > 0));
  }
}
