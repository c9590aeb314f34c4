import { textOf } from '../../cellos/json.ts';
import {
  SECRET_STATES,
  type SecretNote,
  type SecretState,
  type SecretUse,
  secretNoteOf,
  usesOf,
} from '../../cellos/secret-use.ts';
import { eventAt, type Place, seqAt, valueAt } from '../log/segment.ts';
import { remembered } from '../query/scans.ts';
import type { Store } from '../state/store.ts';
import { byName, type ListQuestion, OrderedList } from './ordered-list.ts';
import { narrowed } from './run-filter.ts';
import { ledgerOf } from './run-ledger.ts';
import { type OrProblem, orProblem, type Rows, type Scene } from './scene.ts';

export type SecretSortKey = 'state' | 'name' | 'cell' | 'time';

export interface SecretTotal {
  name: string;
  states: Record<SecretState, number>;
}

export interface SecretsAnswer extends Rows<SecretUse> {
  /** Trouble first, and only the first few. */
  names: SecretTotal[];
  nameCount: number;
  unrevoked: number;
  isPartial: boolean;
}

const SHOWN_NAMES = 12;
const SUMMARY = 'dev.cellos.events.cell.compliance.v1.summary';

function noteOf(place: Place): SecretNote | undefined {
  const seq = seqAt(place);
  if (valueAt(place, 'type') !== SUMMARY) return secretNoteOf(seq, eventAt(place));
  // Every run files one, so it is not parsed. A column gives null as a word.
  const [runId, delivery] = ['data.runid', 'data.secretdeliverymode'].map((path) => {
    const value = valueAt(place, path);
    return value === 'null' ? undefined : textOf(value);
  });
  return { seq, runId, step: 'summary', delivery };
}

const reckon = ledgerOf({
  q: `type:".identity.v1." OR type:"${SUMMARY}" OR (type:".destroyed" data.reason:secret*)`,
  noteOf,
  itemsOf: usesOf,
});

function seqsOf({ granted, failed, revoked, destroyed, state }: SecretUse): (number | undefined)[] {
  return [granted?.seq, failed?.seq, revoked?.seq, state === 'unrevoked' ? destroyed?.seq : undefined];
}

const totalsOf = remembered((uses: readonly SecretUse[]): SecretTotal[] => {
  const totals = new Map<string, SecretTotal>();
  for (const { name, state } of uses) {
    let total = totals.get(name);
    if (!total) {
      total = { name, states: { unrevoked: 0, failed: 0, unknown: 0, granted: 0, revoked: 0 } };
      totals.set(name, total);
    }
    total.states[state]++;
  }
  const rankOf = ({ states }: SecretTotal): number => (states.unrevoked ? 0 : states.failed ? 1 : 2);
  return [...totals.values()].sort((a, b) => rankOf(a) - rankOf(b) || (a.name < b.name ? -1 : 1));
});

const COMPARERS: Record<SecretSortKey, (a: SecretUse, b: SecretUse) => number> = {
  state: (a, b) =>
    a.state === b.state ? 0 : SECRET_STATES.indexOf(a.state) - SECRET_STATES.indexOf(b.state),
  name: (a, b) => byName(a.name, b.name),
  cell: (a, b) => byName(a.cell, b.cell),
  time: () => 0,
};

const keyOf = ({ key }: SecretUse): string => key;
const listOf = remembered((_: Store) => new OrderedList(keyOf));

/** Each secret of each run, in the fleet or in one cell. `q` picks those of which any event matches. */
export function secrets(
  scene: Scene,
  question: ListQuestion<SecretSortKey> & { cell?: string },
): OrProblem<SecretsAnswer> {
  return orProblem(() => {
    const { items, isPartial } = narrowed(scene, question.q, reckon(scene, question.cell), seqsOf);
    const byKey = COMPARERS[question.sort.key];
    const list = question.cell === undefined ? listOf(scene.store) : new OrderedList(keyOf);
    const totals = totalsOf(items);
    return {
      ...list.rows(items, (a, b) => byKey(a, b) || b.seq - a.seq, question, scene.at),
      names: totals.slice(0, SHOWN_NAMES),
      nameCount: totals.length,
      unrevoked: totals.reduce((sum, { states }) => sum + states.unrevoked, 0),
      isPartial,
    };
  });
}
