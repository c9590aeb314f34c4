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
import { groupedBy } from '../../../lib/push-to.ts';
import { narrowed } from '../../query/event-search.ts';
import type { OrProblem } from '../../query/query-error.ts';
import { orProblem } from '../../query/query-error.ts';
import { findRuns } from '../../query/run-search.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { countBegun, runsOfJob } from '../jobs/by-job.ts';
import type { Rows } from '../ordered-list.ts';
import { type ListQuestion, OrderedList } from '../ordered-list.ts';
import { withInferences } from './lockout.ts';

export type SecretSortKey = 'state' | 'name' | 'cell' | 'time';

interface SecretTotal {
  name: string;
  states: Record<SecretState, number>;
  /** Why it last failed. */
  reason: string | undefined;
  /**
   * For a secret that is named only by its failures: how many runs of the jobs that need it reached their
   * command, and so presumably got it, in all and since its last failure.
   */
  delivered: { runs: number; since: number } | undefined;
}

export type SecretRow = SecretUse & { job: string | undefined };

export interface SecretsAnswer extends Rows<SecretRow> {
  /** The times that any use has. */
  steps: ('granted' | 'failed' | 'revoked')[];
  /** Trouble first, and only the first few. */
  names: SecretTotal[];
  nameCount: number;
  unrevoked: number;
  isPartial: boolean;
}

type Use = SecretRow & { anyJob: string };

const SHOWN_NAMES = 12;

const usesIn = cached((context, runs: readonly Run[]): Use[] => {
  const { store, at = Infinity } = context;
  const hasGap = (after: number, upTo = at): boolean => store.gaps.hasBetween(after, upTo);
  return runs.flatMap((run) => {
    const record = store.cells.runBeginningAt(run.firstSeq)?.record;
    const uses = record && hasSecrets(record) ? usesOf(run, record.upTo(run.lastSeq), hasGap) : [];
    return uses.map((use) => ({ ...use, job: context.leadingJobOf(run), anyJob: context.jobOf(run) }));
  });
});

function seqsOf({ granted, failed, revoked, destroyed, state }: SecretUse): (number | undefined)[] {
  return [granted?.seq, failed?.seq, revoked?.seq, state === 'unrevoked' ? destroyed?.seq : undefined];
}

const reachedCommandIn = weakMemo((runs: readonly Run[]) =>
  runs.filter(({ state, exitCode }) => state === 'succeeded' || exitCode !== undefined),
);

function totalOf(context: Context, name: string, uses: readonly Use[]): SecretTotal {
  const states = { unrevoked: 0, failed: 0, unknown: 0, granted: 0, released: 0, dead: 0, revoked: 0 };
  for (const { state } of uses) states[state]++;
  const [{ failed } = {}] = withInferences(context, uses.filter((use) => use.failed).slice(-1));
  const isPlain = uses.every(
    ({ provider, failed }) => provider === undefined && failed?.wasRevoking === false,
  );
  const jobs = isPlain ? [...new Set(uses.map(({ anyJob }) => anyJob))] : [];
  const parts = jobs.flatMap((job) => runsOfJob(context, job).map(reachedCommandIn));
  const countAfter = (seq: number): number =>
    parts.reduce((sum, runs) => sum + runs.length - countBegun(runs, seq), 0);
  return {
    name,
    states,
    reason: failed?.words,
    delivered: isPlain ? { runs: countAfter(0), since: countAfter(failed?.seq ?? 0) } : undefined,
  };
}

const rankOf = (uses: readonly Use[]): number =>
  -Number(uses.some(({ state }) => state === 'failed')) -
  2 * Number(uses.some(({ state }) => state === 'unrevoked'));

const COMPARERS: Record<SecretSortKey, (a: SecretUse, b: SecretUse) => number> = {
  state: (a, b) =>
    a.state === b.state ? 0 : SECRET_STATES.indexOf(a.state) - SECRET_STATES.indexOf(b.state),
  name: (a, b) => byName(a.name, b.name),
  cell: (a, b) => byName(a.cell, b.cell),
  time: () => 0,
};

const keyOf = ({ key }: Use): string => key;
const listOf = weakMemo((_: Store) => new OrderedList(keyOf));

/** Each secret of each run, in the fleet or in one cell. `q` picks those of which any event matches. */
export function secrets(context: Context, question: ListQuestion<SecretSortKey>): OrProblem<SecretsAnswer> {
  return orProblem(() => {
    const uses = joined(findRuns(context, '', question.cell).parts.map((runs) => usesIn(context, runs)));
    const { items, isPartial } = narrowed(context, question.q, { items: uses, isPartial: false }, seqsOf);
    const byKey = COMPARERS[question.sort.key];
    const byNames = [...groupedBy(items, ({ name }) => name)]
      .map(([name, own]) => ({ name, own, rank: rankOf(own) }))
      .sort((a, b) => a.rank - b.rank || byName(a.name, b.name));
    const page = listOf(context.store).rows(
      items,
      (a, b) => byKey(a, b) || b.seq - a.seq,
      question,
      context.at,
    );
    return {
      ...page,
      rows: withInferences(context, page.rows),
      names: byNames.slice(0, SHOWN_NAMES).map(({ name, own }) => totalOf(context, name, own)),
      nameCount: byNames.length,
      unrevoked: items.filter(({ state }) => state === 'unrevoked').length,
      steps: (['granted', 'failed', 'revoked'] as const).filter((step) => uses.some((use) => use[step])),
      isPartial,
    };
  });
}
