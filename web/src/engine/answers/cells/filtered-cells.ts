import { cellFields } from '../../query/fleet-fields.ts';
import { parseQuery } from '../../query/parse.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import type { Scene } from '../../state/scene.ts';
import type { ListQuestion } from '../ordered-list.ts';
import { type CellSortKey, type CellsAnswer, listCells } from './cells.ts';

export function filteredCells(scene: Scene, question: ListQuestion<CellSortKey>): OrProblem<CellsAnswer> {
  return orProblem(() => {
    const fields = cellFields(scene.store.formations, scene.at, scene.frame);
    return listCells(scene, question, compileRecordQuery(parseQuery(question.q), fields));
  });
}
