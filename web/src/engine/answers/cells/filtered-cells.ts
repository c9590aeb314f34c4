import { CELL_FIELDS } from '../../query/fleet-fields.ts';
import { parseQuery } from '../../query/parse.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import type { Context } from '../../state/context.ts';
import type { ListQuestion } from '../ordered-list.ts';
import { type CellSortKey, type CellsAnswer, listCells } from './cells.ts';

export function filteredCells(context: Context, question: ListQuestion<CellSortKey>): OrProblem<CellsAnswer> {
  return orProblem(() =>
    listCells(context, question, compileRecordQuery(parseQuery(question.q), CELL_FIELDS, context)),
  );
}
