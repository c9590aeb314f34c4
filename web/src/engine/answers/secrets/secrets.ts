import type { Run } from '../../../cellos/runs/run.ts';
import {
  hasSecrets,
  SECRET_STATES,
  type SecretState,
  type SecretUse,
  usesOf,
} from '../../../cellos/runs/secret-use.ts';
import { joined } from '../../../lib/joined.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { byName } from '../../../lib/order.ts';
import { narrowed } from '../../query/event-search.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { findRuns } from '../../query/run-search.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import type { Rows } from '../ordered-list.ts';
import { type ListQuestion, OrderedList } from '../ordered-list.ts';

export type SecretSortKey = 'state' | 'name' | 'cell' | 'time';

interface SecretTotal {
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

const usesIn = cached(({ store, at = Infinity }, runs: readonly Run[]): SecretUse[] => {
  const hasGap = (after: number, upTo = at): boolean => store.gaps.hasBetween(after, upTo);
  return runs.flatMap((run) => {
    const record = store.cells.runBeginningAt(run.firstSeq)?.record;
    return record && hasSecrets(record) ? usesOf(run, record.upTo(run.lastSeq), hasGap) : [];
  });
});

function seqsOf({ granted, failed, revoked, destroyed, state }: SecretUse): (number | undefined)[] {
  return [granted?.seq, failed?.seq, revoked?.seq, state === 'unrevoked' ? destroyed?.seq : undefined];
}

function totalsOf(uses: readonly SecretUse[]): SecretTotal[] {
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
}

const COMPARERS: Record<SecretSortKey, (a: SecretUse, b: SecretUse) => number> = {
  state: (a, b) =>
    a.state === b.state ? 0 : SECRET_STATES.indexOf(a.state) - SECRET_STATES.indexOf(b.state),
  name: (a, b) => byName(a.name, b.name),
  cell: (a, b) => byName(a.cell, b.cell),
  time: () => 0,
};

const keyOf = ({ key }: SecretUse): string => key;
const listOf = weakMemo((_: Store) => new OrderedList(keyOf));

/** Each secret of each run, in the fleet or in one cell. `q` picks those of which any event matches. */
export function secrets(context: Context, question: ListQuestion<SecretSortKey>): OrProblem<SecretsAnswer> {
  return orProblem(() => {
    const uses = joined(findRuns(context, '', question.cell).parts.map((runs) => usesIn(context, runs)));
    const { items, isPartial } = narrowed(context, question.q, { items: uses, isPartial: false }, seqsOf);
    const byKey = COMPARERS[question.sort.key];
    const totals = totalsOf(items);
    return {
      ...listOf(context.store).rows(items, (a, b) => byKey(a, b) || b.seq - a.seq, question, context.at),
      names: totals.slice(0, SHOWN_NAMES),
      nameCount: totals.length,
      unrevoked: totals.reduce((sum, { states }) => sum + states.unrevoked, 0),
      isPartial,
    };
  });
}
