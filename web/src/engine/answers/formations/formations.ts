import { FORMATION_STATES, type Formation, isStalled } from '../../../cellos/formation.ts';
import { byName, type Comparer, descending } from '../../../lib/order.ts';
import { FORMATION_FIELDS } from '../../query/fleet-fields.ts';
import { parseQuery } from '../../query/parse.ts';
import { compileRecordQuery } from '../../query/record-query.ts';
import type { Context } from '../../state/context.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { type FormationRow, formationRow } from './formation-row.ts';

export type FormationSortKey = 'state' | 'name' | 'members' | 'changed';

function comparer({ now }: Context, key: FormationSortKey): Comparer<Formation> {
  const rankOf = (formation: Formation): number =>
    FORMATION_STATES.indexOf(formation.state) - (isStalled(formation, now) ? 0.5 : 0);
  const byKey: Record<FormationSortKey, Comparer<Formation>> = {
    state: (a, b) => rankOf(a) - rankOf(b),
    name: () => 0,
    members: (a, b) => descending(a.memberCount, b.memberCount),
    changed: (a, b) => descending(a.mark?.time, b.mark?.time),
  };
  return (a, b) => byKey[key](a, b) || byName(a.name, b.name) || (a.id < b.id ? -1 : 1);
}

const pageOf = orderedList<Formation>(({ id }) => id);

export function formations(context: Context, question: ListQuestion<FormationSortKey>): Rows<FormationRow> {
  const all = context.store.formations.all(context.at);
  const matches = compileRecordQuery(parseQuery(question.q), FORMATION_FIELDS, context);
  const order = comparer(context, question.sort.key);
  const page = pageOf(context, question, order, all, all.filter(matches));
  return { ...page, rows: page.rows.map((formation) => formationRow(context, formation)) };
}
