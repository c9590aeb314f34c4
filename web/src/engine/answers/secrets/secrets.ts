import type { Cause } from '../../../cellos/causes.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import {
  hasSecrets,
  SECRET_STATES,
  type SecretState,
  type SecretUse,
  usesOf,
} from '../../../cellos/runs/secret-use.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { byName, type Comparer } from '../../../lib/order.ts';
import { scoped, treeOf } from '../../query/asked.ts';
import { eventsTest } from '../../query/event-search.ts';
import { compileRecordQuery, type RecordFields, textFilter } from '../../query/record-query.ts';
import { findRuns } from '../../query/run-search.ts';
import { allOf, exactly, hasFreeText, type Query } from '../../query/tree.ts';
import { cached, type SoFar } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import { loadedJobs } from '../jobs/loaded-jobs.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { countBegun, countsByState } from '../runs/tallies.ts';
import { withInferences } from './lockout.ts';
import { SECRET_WORDS } from './state-words.ts';

export type SecretSortKey = 'state' | 'name' | 'cell' | 'time';

interface SecretTotal {
  name: string;
  /** How many uses it has, and the filter that lists them. */
  count: number;
  q: Query;
  states: Partial<Record<SecretState, number>>;
  /** Why it last failed. */
  reason: string | undefined;
  /**
   * For a secret that only failures name: how many runs of the jobs that need it reached their command, and so
   * presumably got it, in all and since the last failure.
   */
  delivered: { runs: number; since: number } | undefined;
}

export type SecretRow = SecretUse & { job: string | undefined };

export interface SecretsAnswer extends Rows<SecretRow> {
  /** The steps that some use has, which decide the columns shown. */
  steps: ('granted' | 'failed' | 'revoked')[];
  /** The totals of the first `SHOWN_NAMES` secrets, those with unrevoked or failed uses first. */
  names: SecretTotal[];
  nameCount: number;
  unrevoked: number;
  isPartial: boolean;
}

type Use = SecretRow & { anyJob: string; runCause: Cause | undefined };

type Named = Pick<SecretTotal, 'name' | 'states'> & { uses: readonly Use[] };

const SHOWN_NAMES = 12;

const usesIn = cached((context, runs: readonly Run[]): Use[] => {
  const { store, at = Infinity } = context;
  const hasGap = (after: number, upTo = at): boolean => store.gaps.hasBetween(after, upTo);
  return runs.flatMap((run) => {
    const record = store.cells.runBeginningAt(run.firstSeq)?.record;
    const uses = record && hasSecrets(record) ? usesOf(run, record.upTo(run.lastSeq), hasGap) : [];
    return uses.map((use) => ({
      ...use,
      job: context.leadingJobOf(run),
      anyJob: context.jobOf(run),
      runCause: run.cause,
    }));
  });
});

function seqsOf({ granted, failed, revoked, destroyed, state }: SecretUse): (number | undefined)[] {
  return [granted?.seq, failed?.seq, revoked?.seq, state === 'unrevoked' ? destroyed?.seq : undefined];
}

const reachedCommandIn = weakMemo((runs: readonly Run[]) =>
  runs.filter(({ state, exitCode }) => state === 'succeeded' || exitCode !== undefined),
);

function totalOf(context: Context, q: Query, { name, uses, states }: Named): SecretTotal {
  const lastFailed = uses.findLast((use) => use.failed);
  const [{ failed } = {}] = withInferences(context, lastFailed ? [lastFailed] : []);
  const isPlain = uses.every(
    ({ provider, failed }) => provider === undefined && failed?.wasRevoking === false,
  );
  const names = new Set(isPlain ? uses.map(({ anyJob }) => anyJob) : []);
  const jobs = isPlain
    ? [...loadedJobs(context).values()].filter(({ record }) => names.has(record.name))
    : [];
  const parts = jobs.flatMap((job) => job.parts.map(reachedCommandIn));
  const countAfter = (seq: number): number =>
    parts.reduce((sum, runs) => sum + runs.length - countBegun(runs, seq), 0);
  return {
    name,
    count: uses.length,
    q: allOf(q, exactly('secret', name)),
    states,
    reason: failed?.words,
    delivered: isPlain ? { runs: countAfter(0), since: countAfter(failed?.seq ?? 0) } : undefined,
  };
}

const troubleOf = ({ states }: Named): number => (states.unrevoked ? 2 : 0) + (states.failed ? 1 : 0);

const COMPARERS: Record<SecretSortKey, Comparer<SecretUse>> = {
  state: (a, b) =>
    a.state === b.state ? 0 : SECRET_STATES.indexOf(a.state) - SECRET_STATES.indexOf(b.state),
  name: (a, b) => byName(a.name, b.name),
  cell: (a, b) => byName(a.cell, b.cell),
  time: () => 0,
};

const pageOf = orderedList<Use>(({ key }) => key);

const USE_FIELDS: RecordFields<Use> = {
  noun: 'Secrets',
  words: ({ name, state, cell, job, failed, delivery }) => [
    name,
    SECRET_WORDS[state],
    cell,
    job,
    failed?.words,
    delivery,
  ],
  filters: { secret: textFilter(({ name }) => [name]) },
};

const usesOfRuns = (context: Context, cell?: string): Use[][] =>
  findRuns(context, scoped('', { cell })).parts.map((runs) => usesIn(context, runs));

const STEPS = ['granted', 'failed', 'revoked'] as const;
const stepsIn = weakMemo((uses: readonly Use[]) => STEPS.filter((step) => uses.some((use) => use[step])));

export const secretNamesOf = (context: Context): string[] =>
  joined(usesOfRuns(context)).map(({ name }) => name);

/** The uses that match. A term matches a use by what its row shows, or by one of its events. Throws QueryError. */
function matching(context: Context, query: Query, uses: readonly Use[]): SoFar<Use> {
  let isPartial = false;
  const test = compileRecordQuery(query, USE_FIELDS, context, (part) => {
    const ofEvents = eventsTest(context, part);
    isPartial ||= ofEvents.isPartial;
    // A failed secret's event has the cause `identity` and its run has another, so `cause:` matches either.
    const cause = part.field === 'cause' ? part.value.toLowerCase() : undefined;
    return (use) =>
      ofEvents.test(seqsOf(use)) ||
      (cause !== undefined && use.runCause === cause && use.failed !== undefined);
  });
  const shown = hasFreeText(query) ? withInferences(context, uses) : uses;
  return { items: uses.filter((_, index) => test(shown[index] as Use)), isPartial };
}

/** Each secret of each run, in the fleet or in one cell. */
export function secrets(context: Context, question: ListQuestion<SecretSortKey>): SecretsAnswer {
  const parts = usesOfRuns(context, question.cell);
  const query = treeOf(question.q);
  const { items, isPartial } = matching(context, query, joined(parts));
  const byKey = COMPARERS[question.sort.key];
  const byNames = [...groupedBy(items, ({ name }) => name)]
    .map(([name, own]) => ({ name, uses: own, states: countsByState(own) }))
    .sort((a, b) => troubleOf(b) - troubleOf(a) || byName(a.name, b.name));
  const page = pageOf(context, question, (a, b) => byKey(a, b) || b.seq - a.seq, items);
  return {
    ...page,
    rows: withInferences(context, page.rows),
    names: byNames.slice(0, SHOWN_NAMES).map((named) => totalOf(context, query, named)),
    nameCount: byNames.length,
    unrevoked: byNames.reduce((sum, { states }) => sum + (states.unrevoked ?? 0), 0),
    steps: STEPS.filter((step) => parts.some((uses) => stepsIn(uses).includes(step))),
    isPartial,
  };
}
