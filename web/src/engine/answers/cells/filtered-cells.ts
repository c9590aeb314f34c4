import { cellFields } from '../../query/fleet-fields.ts';
import { parseQuery } from '../../query/parse.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import type { ListQuestion } from '../ordered-list.ts';
import { type OrProblem, orProblem, type Scene } from '../scene.ts';
import { type CellSortKey, type CellsAnswer, listCells } from './cells.ts';

export function filteredCells(scene: Scene, question: ListQuestion<CellSortKey>): OrProblem<CellsAnswer> {
  return orProblem(() => {
    const fields = cellFields(scene.store.formations, scene.at, scene.frame);
    return listCells(scene, question, compileRecordQuery(parseQuery(question.q), fields));
  });
}
