/** The height of the sheet that rows stand on, in rows. */
export const SHEET_ROWS = 1024;

export interface RowPlaces {
  /** A React key for each row. */
  keys: number[];
  /** The place of the first row on the sheet. The others follow it. */
  first: number;
}

/**
 * A row keeps its element and its place on the sheet for as long as it stays, and the sheet moves
 * instead, so the browser lays out and paints only new rows. When all rows are replaced at once
 * they take over the old rows' elements, which is cheaper than making new ones.
 */
export class RowPlacer {
  #rows = new Map<string | number | undefined, { key: number; place: number }>();
  #first = SHEET_ROWS / 2;
  #nextKey = 0;

  place(ids: readonly (string | number)[]): RowPlaces {
    const rows = this.#rows;
    const staying = ids.findIndex((id) => rows.has(id));
    const anchor = rows.get(ids[staying]);
    const wanted = anchor ? anchor.place - staying : this.#first;
    const first = wanted >= 0 && wanted + ids.length <= SHEET_ROWS ? wanted : SHEET_ROWS / 2;
    const spare = anchor ? [] : [...rows.values()];
    const keys = ids.map((id, index) => (rows.get(id) ?? spare[index])?.key ?? this.#nextKey++);
    this.#rows = new Map(ids.map((id, index) => [id, { key: keys[index] as number, place: first + index }]));
    this.#first = first;
    return { keys, first };
  }
}
