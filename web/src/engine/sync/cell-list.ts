import type { ListedCell } from '../../cellos/cell.ts';
import { parseJson } from '../../cellos/json.ts';
import { readCells } from '../../cellos/snapshots.ts';

const OPENING = /^\s*(?:\{\s*"(?:cells|items)"\s*:\s*)?\[/;
const BETWEEN_CELLS = '},{';
const PART_CHARACTERS = 200_000;

export interface CellList {
  cells: ListedCell[];
  /** How many listed cells were left out to keep within the quota. */
  leftOut: number;
}

/** Which listed cells to keep: the newest `most`, and any for which `isKnown` holds. */
export interface CellQuota {
  most: number;
  isKnown(id: string): boolean;
}

const timeOf = ({ endedAt, startedAt }: ListedCell): number => endedAt ?? startedAt ?? 0;

/** Parses `/v1/cells` as it streams in, and keeps the newest cells. The server forgets none, so may list millions. */
export class CellListReader {
  readonly #quota: CellQuota;
  #cells: ListedCell[] = [];
  #leftOut = 0;
  #thinAt: number;
  #unread = '';
  #readAt = PART_CHARACTERS;

  constructor(quota: CellQuota) {
    this.#quota = quota;
    this.#thinAt = 2 * quota.most;
  }

  add(piece: string): void {
    this.#unread += piece;
    if (this.#unread.length < this.#readAt) return;
    const [opening = ''] = OPENING.exec(this.#unread) ?? [];
    const end = this.#unread.lastIndexOf(BETWEEN_CELLS) + 1;
    // If the cut fell inside a cell, the text does not parse, and a later call tries again with more.
    const cells = opening && readCells(parseJson(`[${this.#unread.slice(opening.length, end)}]`));
    if (cells && end > 0) {
      this.#unread = opening + this.#unread.slice(end + 1);
      this.#keep(cells, this.#thinAt);
    }
    this.#readAt = 2 * this.#unread.length + PART_CHARACTERS;
  }

  /** Undefined if the reply was no list of cells. */
  end(): CellList | undefined {
    const cells = readCells(parseJson(this.#unread));
    if (cells) this.#keep(cells, this.#quota.most);
    return cells && { cells: this.#cells, leftOut: this.#leftOut };
  }

  #keep(cells: readonly ListedCell[], thinAt: number): void {
    for (const cell of cells) this.#cells.push(cell);
    const { length } = this.#cells;
    if (length <= thinAt) return;
    const { most, isKnown } = this.#quota;
    const times = Float64Array.from(this.#cells, timeOf).sort();
    const oldest = times[length - most] as number;
    let ties = times.lastIndexOf(oldest) + 1 - (length - most);
    this.#cells = this.#cells.filter(
      (cell) => timeOf(cell) > oldest || (timeOf(cell) === oldest && ties-- > 0) || isKnown(cell.id),
    );
    this.#leftOut += length - this.#cells.length;
    this.#thinAt = this.#cells.length + most;
  }
}
