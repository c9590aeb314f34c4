import { CAUSE_NAMES, CAUSES } from '../../cellos/causes.ts';
import { CELL_STATES, type Cell, hasEnded } from '../../cellos/cell.ts';
import { endWords } from '../../cellos/end-words.ts';
import {
  FORMATION_STATES,
  type Formation,
  isInTrouble,
  isStalled,
  serverStatusOf,
} from '../../cellos/formation.ts';
import { isRun } from '../../cellos/runs/run.ts';
import { quantityFilter, type RecordFields, textFilter } from './record-query.ts';
import type { Term } from './tree.ts';
import { numberTest, oneOf, timeTest } from './values.ts';

export const CELL_STATE_NAMES = [...CELL_STATES, 'killed'] as const;
export const CELL_FLAGS = ['failure', 'human'] as const;
export const FORMATION_FLAGS = ['failure', 'stalled'] as const;

/** A value of `is:` that only a run has. */
export const isRunsFlag = ({ field, value }: Term): boolean =>
  field === 'is' && /^(?:inferred|topic|unsigned|mixed|rekeyed|unproven)$/i.test(value);

const cellName = textFilter<Cell>(({ id }) => [id]);
const exitCode = quantityFilter<Cell>(numberTest, (cell) => cell.exitCode);

export const CELL_FIELDS = {
  noun: 'Cells',
  words: (cell, context) => [
    cell.id,
    cell.specId,
    cell.runId,
    cell.state,
    cell.reason,
    endWords(context.explained(cell)),
    cell.actor?.label,
    ...(isRun(cell) ? [context.jobOf(cell), cell.stated.pipeline, cell.stated.tenant, cell.specHash] : []),
    ...context.formationsOf(cell).map(({ name }) => name),
  ],
  filters: {
    name: cellName,
    cell: cellName,
    state(term) {
      const state = oneOf(term, CELL_STATE_NAMES);
      if (state === 'killed') return ({ cause }) => cause !== undefined && CAUSES[cause].killed === true;
      // `state:destroyed` matches any known end, since the server calls every cell that has ended destroyed.
      return state === 'destroyed'
        ? (cell) => hasEnded(cell) || cell.doubt === 'outcome'
        : (cell) => cell.state === state;
    },
    cause(term) {
      const cause = oneOf(term, CAUSE_NAMES);
      return (cell) => cell.cause === cause;
    },
    is: (term) =>
      oneOf(term, CELL_FLAGS) === 'human'
        ? ({ actor }) => actor?.isHuman === true
        : ({ cause }) => cause !== undefined,
    formation: textFilter((cell, context) =>
      context.formationsOf(cell).flatMap(({ id, name }) => [id, name]),
    ),
    spec: textFilter(({ specId }) => [specId]),
    run: textFilter(({ runId }) => [runId]),
    who: textFilter(({ actor }) => actor?.links ?? []),
    exit: exitCode,
    'data.exitcode': exitCode,
    seq: quantityFilter(numberTest, ({ seq }) => seq),
    time: quantityFilter(timeTest, (cell) => cell.endedAt ?? cell.startedAt),
  },
} satisfies RecordFields<Cell>;

const formationName = textFilter<Formation>(({ name, id }) => [name, id]);

export const FORMATION_FIELDS: RecordFields<Formation> = {
  noun: 'Formations',
  words: (formation) => [formation.name, formation.id, formation.state, formation.mark?.reason],
  filters: {
    name: formationName,
    formation: formationName,
    state(term) {
      const wanted = oneOf(term, FORMATION_STATES);
      return ({ state }) => state === wanted || serverStatusOf(state) === wanted;
    },
    is: (term, { now }) =>
      oneOf(term, FORMATION_FLAGS) === 'failure' ? isInTrouble : (formation) => isStalled(formation, now),
    cell: textFilter(
      ({ id }, { store }) =>
        store.formations.entries.get(id)?.manifest?.members.map((member) => member.id) ?? [],
    ),
    seq: quantityFilter(numberTest, ({ mark }) => mark?.seq),
    time: quantityFilter(timeTest, ({ mark }) => mark?.time),
  },
};
