import { type Cell, hasEnded, isOverdue, stateRank } from '../../cellos/cell.ts';
import type { Formation } from '../../cellos/formation.ts';
import { spanBetween } from '../../cellos/words.ts';
import { cellFields } from '../query/fleet-fields.ts';
import { parseQuery } from '../query/parse.ts';
import { compileRecordQuery } from '../query/record-query.ts';
import { remembered } from '../query/scans.ts';
import type { Store } from '../state/store.ts';
import { byName, descending, type ListQuestion, OrderedList } from './ordered-list.ts';
import { type OrProblem, orProblem, type Rows, type Scene } from './scene.ts';

export interface CellRow extends Cell {
  /** Formations that have a member of this name. */
  formations: Pick<Formation, 'id' | 'name'>[];
  /** How long it ran, or has run so far. */
  took: number | undefined;
  isOverdue: boolean;
}

export type CellSortKey = 'state' | 'name' | 'formation' | 'started' | 'took';

function tookOf(cell: Cell, now: number | undefined): number | undefined {
  return spanBetween(
    cell.startedAt,
    hasEnded(cell) ? cell.endedAt : cell.state === 'running' && !isOverdue(cell, now) ? now : undefined,
  );
}

export function cellRow({ store, at, now }: Scene, cell: Cell): CellRow {
  const formations = store.formations.naming(cell, at).map(({ id, name }) => ({ id, name }));
  return { ...cell, formations, took: tookOf(cell, now), isOverdue: isOverdue(cell, now) };
}

const rankOf = ({ cause, state }: Cell): number => (cause ? 0 : stateRank(state));

function comparer({ store, at, now }: Scene, key: CellSortKey): (a: Cell, b: Cell) => number {
  const formationOf = remembered((cell: Cell) => store.formations.naming(cell, at).at(-1)?.name ?? '');
  const byKey: Record<CellSortKey, (a: Cell, b: Cell) => number> = {
    state: (a, b) => rankOf(a) - rankOf(b) || descending(a.endedAt ?? a.startedAt, b.endedAt ?? b.startedAt),
    name: (a, b) => byName(a.id, b.id),
    formation: (a, b) =>
      Number(!formationOf(a)) - Number(!formationOf(b)) || byName(formationOf(a), formationOf(b)),
    started: (a, b) => descending(a.startedAt, b.startedAt),
    took: (a, b) => descending(tookOf(a, now), tookOf(b, now)),
  };
  const compare = byKey[key];
  return (a, b) => compare(a, b) || (a.id < b.id ? -1 : 1);
}

const listOf = remembered((_: Store) => new OrderedList<Cell>(({ id }) => id));

export function cells(scene: Scene, question: ListQuestion<CellSortKey>): OrProblem<Rows<CellRow>> {
  return orProblem(() => {
    const { store, at, frame } = scene;
    const { key, isReversed } = question.sort;
    const page = listOf(store).rows(scene.cells(), comparer(scene, key), question, at, {
      matches: compileRecordQuery(parseQuery(question.q), cellFields(store.formations, at, frame)),
      leaders: key === 'state' && !isReversed ? scene.troubledCells() : [],
    });
    return { ...page, rows: page.rows.map((cell) => cellRow(scene, cell)) };
  });
}
