import { FORMATION_STATES, type Formation, isStalled } from '../../../cellos/formation.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { byName, descending } from '../../../lib/order.ts';
import { FORMATION_FIELDS } from '../../query/fleet-fields.ts';
import { parseQuery } from '../../query/parse.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import type { Rows } from '../ordered-list.ts';
import { type ListQuestion, OrderedList } from '../ordered-list.ts';
import { type FormationRow, formationRow } from './formation-row.ts';

export type FormationSortKey = 'state' | 'name' | 'members' | 'changed';

function comparer({ now }: Context, key: FormationSortKey): (a: Formation, b: Formation) => number {
  const rankOf = (formation: Formation): number =>
    FORMATION_STATES.indexOf(formation.state) - (isStalled(formation, now) ? 0.5 : 0);
  const byKey: Record<FormationSortKey, (a: Formation, b: Formation) => number> = {
    state: (a, b) => rankOf(a) - rankOf(b),
    name: () => 0,
    members: (a, b) => descending(a.memberCount, b.memberCount),
    changed: (a, b) => descending(a.mark?.time, b.mark?.time),
  };
  return (a, b) => byKey[key](a, b) || byName(a.name, b.name) || (a.id < b.id ? -1 : 1);
}

const listOf = weakMemo((_: Store) => new OrderedList<Formation>(({ id }) => id));

export function formations(
  context: Context,
  question: ListQuestion<FormationSortKey>,
): OrProblem<Rows<FormationRow>> {
  return orProblem(() => {
    const { store, at } = context;
    const all = store.formations.all(at);
    const matches = compileRecordQuery(parseQuery(question.q), FORMATION_FIELDS, context);
    const order = comparer(context, question.sort.key);
    const page = listOf(store).rows(all, order, question, at, all.filter(matches));
    return { ...page, rows: page.rows.map((formation) => formationRow(context, formation)) };
  });
}
