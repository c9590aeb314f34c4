import type { Segment, ShapeGroup } from './segment.ts';
import type { Shape } from './shape.ts';

type Columns = Pick<Segment, 'groups' | 'groupCodes' | 'ranks' | 'grouped' | 'codes' | 'columns'>;
type Growing = { -readonly [Key in keyof ShapeGroup]: ShapeGroup[Key] };

/** Events by row: each row's shape, and the codes of its values from `starts[row]` on. */
export interface RowCodes {
  shapes: readonly Shape[];
  shapeCodes: readonly number[];
  starts: readonly number[];
  codes: readonly number[];
  tokenCount: number;
}

function groupRows({ shapes, shapeCodes, starts }: RowCodes): Omit<Columns, 'codes' | 'columns'> {
  const groups = shapes.map((shape): Growing => ({ shape, size: 0, slotCount: 0, rowsAt: 0, columnsAt: 0 }));
  const groupCodes = new Uint16Array(shapeCodes);
  const ranks = new Uint16Array(groupCodes.length);
  for (let row = 0; row < ranks.length; row++) {
    const group = groups[groupCodes[row] as number] as Growing;
    group.slotCount = (starts[row + 1] as number) - (starts[row] as number);
    ranks[row] = group.size++;
  }
  let [rowsAt, columnsAt] = [0, 0];
  for (const group of groups) {
    group.rowsAt = rowsAt;
    group.columnsAt = columnsAt;
    rowsAt += group.size;
    columnsAt += group.slotCount;
  }
  const grouped = new Uint16Array(ranks.length);
  for (let row = 0; row < ranks.length; row++) {
    grouped[(groups[groupCodes[row] as number] as ShapeGroup).rowsAt + (ranks[row] as number)] = row;
  }
  return { groups, groupCodes, ranks, grouped };
}

/**
 * Transposes rows into columns, and renumbers the tokens in column order, so that a scan of one path reads
 * adjacent memory and finds an id three times as fast. `order[newCode]` is the token's old code.
 */
export function columnsOf(rows: RowCodes): Columns & { order: Uint32Array } {
  const { starts, codes: byRow, tokenCount } = rows;
  const layout = groupRows(rows);
  const { groups, grouped } = layout;
  const codes = new (tokenCount <= 0x10000 ? Uint16Array : Uint32Array)(byRow.length);
  const order = new Uint32Array(tokenCount);
  /** By old code, the new code + 1, so that 0 can mean "not renumbered yet". */
  const renamed = new Uint32Array(tokenCount);
  const columns = [0];
  let named = 0;
  let written = 0;
  for (const { size, slotCount, rowsAt } of groups) {
    for (let slot = 0; slot < slotCount; slot++) {
      const start = written;
      let varies = false;
      for (let at = rowsAt; at < rowsAt + size; at++) {
        const old = byRow[(starts[grouped[at] as number] as number) + slot] as number;
        if (renamed[old] === 0) {
          order[named] = old;
          renamed[old] = ++named;
        }
        codes[written] = (renamed[old] as number) - 1;
        varies ||= codes[written] !== codes[start];
        written++;
      }
      if (!varies) written = start + 1;
      columns.push(written);
    }
  }
  return { ...layout, codes: codes.slice(0, written), columns: new Uint32Array(columns), order };
}
