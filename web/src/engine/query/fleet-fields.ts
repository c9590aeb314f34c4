import { CAUSE_NAMES, CAUSES } from '../../cellos/causes.ts';
import { CELL_STATES, type Cell, endWords, hasEnded } from '../../cellos/cell.ts';
import {
  FORMATION_STATES,
  type Formation,
  isInTrouble,
  isStalled,
  serverStatusOf,
} from '../../cellos/formation.ts';
import type { TimeFrame } from '../state/context.ts';
import type { FormationIndex } from '../state/formation-index.ts';
import type { Term } from './parse.ts';
import { type RecordFields, type Test, textField } from './record-query.ts';
import { numberTest, oneOf, type QuantityTest, timeTest } from './values.ts';

export const CELL_STATE_NAMES = [...CELL_STATES, 'killed'] as const;
export const CELL_FLAGS = ['failure', 'human'] as const;
export const FORMATION_FLAGS = ['failure', 'stalled'] as const;

export function quantityField<Item>(
  testOf: (term: Term) => QuantityTest,
  quantityOf: (item: Item) => number | undefined,
): (term: Term) => Test<Item> {
  return (term) => {
    const test = testOf(term);
    return (item) => test(quantityOf(item) ?? Number.NaN);
  };
}

export function cellFields(
  formations: FormationIndex,
  at: number | undefined,
  frame: TimeFrame,
): RecordFields<Cell> {
  const name = textField<Cell>(({ id }) => [id]);
  const exit = quantityField<Cell>(numberTest, ({ exitCode }) => exitCode);
  return {
    noun: 'Cells',
    words: (cell) => [
      cell.id,
      cell.specId,
      cell.runId,
      cell.state,
      cell.reason,
      cell.cause && endWords(cell),
      cell.actor?.label,
      ...formations.formationsOf(cell, at).map((formation) => formation.name),
    ],
    fields: {
      name,
      cell: name,
      state(term) {
        const state = oneOf(term, CELL_STATE_NAMES);
        if (state === 'killed') return ({ cause }) => cause !== undefined && CAUSES[cause].killed === true;
        // To the server, every cell that has ended is destroyed.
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
      formation: textField((cell) =>
        formations.formationsOf(cell, at).flatMap((formation) => [formation.id, formation.name]),
      ),
      spec: textField(({ specId }) => [specId]),
      run: textField(({ runId }) => [runId]),
      who: textField(({ actor }) => actor?.links ?? []),
      exit,
      'data.exitcode': exit,
      seq: quantityField(numberTest, ({ seq }) => seq),
      time: quantityField(
        (term) => timeTest(term, frame),
        (cell) => cell.endedAt ?? cell.startedAt,
      ),
    },
  };
}

export function formationFields(
  formations: FormationIndex,
  frame: TimeFrame,
  now: number | undefined,
): RecordFields<Formation> {
  const name = textField<Formation>((formation) => [formation.name, formation.id]);
  return {
    noun: 'Formations',
    words: (formation) => [formation.name, formation.id, formation.state, formation.mark?.reason],
    fields: {
      name,
      formation: name,
      state(term) {
        const wanted = oneOf(term, FORMATION_STATES);
        return ({ state }) => state === wanted || serverStatusOf(state) === wanted;
      },
      is: (term) =>
        oneOf(term, FORMATION_FLAGS) === 'failure' ? isInTrouble : (formation) => isStalled(formation, now),
      cell: textField(
        ({ id }) => formations.entries.get(id)?.manifest?.members.map((member) => member.id) ?? [],
      ),
      seq: quantityField(numberTest, ({ mark }) => mark?.seq),
      time: quantityField(
        (term) => timeTest(term, frame),
        ({ mark }) => mark?.time,
      ),
    },
  };
}
