import { wholeLabelOf } from '../../cellos/authority/actor.ts';
import { linkKeysOf } from '../../cellos/authority/link-keys.ts';
import { CAUSE_NAMES, CAUSES } from '../../cellos/causes.ts';
import { stateRank, tookOf } from '../../cellos/cell.ts';
import { SPEC_HASH } from '../../cellos/compare/event-traits.ts';
import { endWords } from '../../cellos/end-words.ts';
import { masked } from '../../cellos/masking.ts';
import { patternOf, variantOf } from '../../cellos/runs/patterns.ts';
import { isTrunk, sourceOf } from '../../cellos/runs/project.ts';
import { reasonPatternOf } from '../../cellos/runs/reasons.ts';
import { actorBeyondTenant, isInferred, RUN_STATES, type Run, timeOfRun } from '../../cellos/runs/run.ts';
import { labelOf, labelTextsOf, type Stated, type StatedName } from '../../cellos/runs/stated.ts';
import { Step, stepsOf } from '../../cellos/runs/steps.ts';
import { VERDICTS, type Verdict, verdictBit } from '../../cellos/signatures/checks.ts';
import { boundedMemo, weakMemo } from '../../lib/memo.ts';
import { descending } from '../../lib/order.ts';
import { valueAt } from '../log/segment.ts';
import { type Context, SIGNATURES } from '../state/context.ts';
import { CELL_FIELDS } from './fleet-fields.ts';
import type { FieldFilter, RecordFields, Test } from './record-query.ts';
import { quantityFilter, textFilter } from './record-query.ts';
import { field, RANKS, type RunField, SOME_RUNS, statedField, textField } from './run-field.ts';
import { runNumbersTest } from './run-numbers.ts';
import type { Term } from './tree.ts';
import { durationTest, numberTest, oneOf, RECENT_TIMES, timeTest, wholeOrGlob } from './values.ts';

const FLAG_TESTS = {
  failure: ({ cause }) => cause !== undefined,
  inferred: isInferred,
  signed: ({ isSigned }) => isSigned,
  unsigned: ({ signing }) => signing === 'unsigned',
  mixed: ({ signing }) => signing === 'mixed',
  rekeyed: ({ signing }) => signing === 'rekeyed',
  unproven: ({ isUnproven }) => isUnproven,
  human: ({ actor }) => actor?.isHuman === true,
  topic: ({ stated }) => !isTrunk(sourceOf(stated).branch),
} satisfies Record<string, Test<Run>>;

const RUN_FLAGS = Object.keys(FLAG_TESTS) as (keyof typeof FLAG_TESTS)[];

/** `verified` needs every event of the run to be verified. Any other verdict needs only one event. */
function hasVerdict({ verdicts }: Run, verdict: Verdict): boolean {
  const bit = verdictBit(verdict);
  return verdict === 'verified' ? verdicts === bit : (verdicts & bit) !== 0;
}

export const iso = (time: number | undefined): string | undefined =>
  time === undefined ? undefined : new Date(time).toISOString();
/** A column with no text that sorts the newest run first: it ranks all runs equal, and ties go by `firstSeq`. */
const AS_IN_STREAM = { text: () => '', order: () => 0, shown: 'always' } as const;
const WITH_CORRELATION = stepsOf(
  Step.opened,
  Step.started,
  Step.spawned,
  Step.command,
  Step.summary,
  Step.destroyed,
);
const ofCells = CELL_FIELDS.filters;

const byCause: FieldFilter<Run> = (term) =>
  // A cause with a `noun`, such as a denied connection, belongs to an event, so the run's events are searched for it.
  CAUSES[oneOf(term, CAUSE_NAMES)].noun ? undefined : ofCells.cause(term);

const byHash: FieldFilter<Run> = (term) => {
  const matches = wholeOrGlob(term.isExact ? term : { ...term, value: `${term.value}*`, isQuoted: false });
  return ({ specHash }) => specHash !== undefined && matches(specHash);
};

const maskedPatterns = boundedMemo<string>(10_000);

/** The texts that `reason:` matches: the reason's pattern, the reason itself, and the reason without ids. */
export const reasonTextsOf = weakMemo((run: Run): string[] => {
  const { reason = '' } = run;
  return [
    reasonPatternOf(run),
    ...(reason ? [reason, maskedPatterns(reason, () => patternOf(masked(reason)))] : []),
  ];
});

const byReason: FieldFilter<Run> = (term) => {
  const matches = wholeOrGlob(term);
  return (run) =>
    matches(reasonPatternOf(run)) ||
    (term.value !== '' && run.reason !== undefined && reasonTextsOf(run).some(matches));
};

/** Makes seven or more hex digits match as a prefix, as in Git, since rows show only the start of a commit's hash. */
const withShortCommit = (term: Term): Term =>
  !term.isQuoted && /^[\da-f]{7,}$/i.test(term.value) ? { ...term, value: `${term.value}*` } : term;

/** A field from `read`, or else from the run's label `name`. Explain and comparisons get the value from the events. */
function ciField(name: string, label: string, read: (stated: Stated) => string | undefined): RunField {
  const text = ({ stated }: Run): string | undefined => read(stated) ?? labelOf(stated, name);
  const filter = textFilter<Run>(({ stated }) => [read(stated), labelOf(stated, name)]);
  return textField(name, label, text, {
    filter: (term, context) => filter(name === 'commit' ? withShortCommit(term) : term, context),
    shown: name === 'project' || name === 'branch' ? text : 'if-chosen',
  });
}

/** A run's reason in full, from its event if that is loaded. The run itself keeps only the ends of a long reason. */
function wholeReasonOf({ firstSeq, reason = '' }: Run, { store }: Context): string {
  const { marks = [] } = (reason.includes('…') && store.cells.runBeginningAt(firstSeq)?.record) || {};
  const ref = store.log.find(marks.find(({ facts }) => facts.reason === reason)?.seq ?? 0);
  return (ref && (valueAt(ref, 'data.reason') ?? valueAt(ref, 'data.spawnerror'))) ?? reason;
}

const byLikeName: FieldFilter<Run> = ({ value }) => {
  const pattern = patternOf(value);
  return ({ id }) => patternOf(id) === pattern;
};

const byVerdict: FieldFilter<Run> = (term, context) => {
  const verdict = oneOf(term, VERDICTS);
  context.dependOn(SIGNATURES);
  return (run) => hasVerdict(run, verdict);
};

function verdictsOf(run: Run, context: Context): Verdict[] {
  context.dependOn(SIGNATURES);
  return VERDICTS.filter((verdict) => hasVerdict(run, verdict));
}

const bySeq: FieldFilter<Run> = (term) => {
  const test = numberTest(term);
  return ({ firstSeq, seq, lastSeq }) => test(firstSeq) || test(seq) || test(lastSeq);
};

const TABLE = {
  job: textField('job', 'Job', (run, context) => context.jobOf(run), {
    // If every job is named as its cell is, the cell's column is enough.
    shown: (run, context) => (context.jobOf(run) === run.id ? '' : run.id),
    explain: { name: 'job', rank: RANKS.identity, values: (run, context) => context.leadingJobOf(run) },
  }),
  cell: field('Cell', ({ id }) => id, ofCells.cell, {
    column: { text: ({ id }) => id, shown: 'always' },
    csv: { cell: ({ id }) => id },
    explain: { name: 'cell', rank: RANKS.identity },
  }),
  state: field('State', ({ state }) => state, ofCells.state, {
    completions: RUN_STATES,
    column: {
      text: ({ state }) => state,
      order: (a, b) => stateRank(a.state) - stateRank(b.state),
      shown: 'always',
    },
    csv: { state: ({ state }) => state },
  }),
  cause: field('Result', ({ cause }) => cause, byCause, {
    completions: CAUSE_NAMES,
    column: { key: 'result', text: (run, context) => endWords(context.explained(run)), shown: 'always' },
    csv: { cause: ({ cause }) => cause },
  }),
  exit: field('Exit code', ({ exitCode }) => exitCode, ofCells.exit, {
    csv: { exit: ({ exitCode }) => exitCode },
  }),
  // A breakdown leaves out runs that are still running, as they have no duration yet.
  duration: field(
    'Duration',
    (run) => tookOf(run, undefined),
    quantityFilter(durationTest, (run, context) => context.tookOf(run)),
    {
      completions: ['>1s', '>1m', '>10m'],
      column: { ...AS_IN_STREAM, order: (a, b, context) => descending(context.tookOf(a), context.tookOf(b)) },
      csv: { duration_ms: (run, context) => context.tookOf(run) },
    },
  ),
  like: field('Cell name', ({ id }) => patternOf(id), byLikeName, {
    explain: {
      name: 'cell name',
      rank: RANKS.identity,
      values: ({ id }) => (patternOf(id) === id ? undefined : patternOf(id)),
    },
  }),
  hash: field(SPEC_HASH, ({ specHash }) => specHash, byHash, {
    column: { key: 'spec', text: ({ specHash }) => specHash, shown: 'if-chosen' },
    csv: { spec_hash: ({ specHash }) => specHash },
    reportedBy: stepsOf(Step.started),
    explain: { name: 'spec hash', rank: RANKS.identity },
    compare: 'Spec',
  }),
  tenant: statedField('tenant', 'Tenant', {
    shown: ({ stated }) => stated.tenant,
    reportedBy: WITH_CORRELATION,
  }),
  pipeline: statedField('pipeline', 'Pipeline', {
    shown: ({ stated }) => stated.pipeline ?? '',
    reportedBy: WITH_CORRELATION,
    compare: null,
  }),
  platform: statedField('platform', 'Platform', { reportedBy: WITH_CORRELATION }),
  project: ciField('project', 'Project', (stated) => sourceOf(stated).project),
  branch: ciField('branch', 'Branch', (stated) => sourceOf(stated).branch),
  commit: ciField('commit', 'Commit', (stated) => sourceOf(stated).commit),
  pool: ciField('pool', 'Pool', ({ pool }) => pool),
  queue: ciField('queue', 'Queue', ({ queue }) => queue),
  namespace: ciField('namespace', 'Namespace', ({ namespace }) => namespace),
  image: statedField('image', 'Root image digest', {
    reportedBy: stepsOf(Step.started),
    explain: { name: 'image digest', rank: RANKS.identity },
  }),
  // Explain and comparisons take each label as a field of its own.
  label: field(
    'Label',
    ({ stated }) => labelTextsOf(stated),
    textFilter(({ stated }) => labelTextsOf(stated)),
  ),
  who: field('Who', ({ actor }) => actor?.links, ofCells.who, {
    column: { text: ({ actor }) => actor?.label, shown: actorBeyondTenant },
    csv: { who: ({ actor }) => actor && wholeLabelOf(actor) },
    reportedBy: SOME_RUNS,
    // An actor with `ranFor` has no principal. Explain gets only its source, since tenant and role are read separately.
    explain: {
      name: 'actor',
      rank: RANKS.id,
      values: ({ actor }) => (actor?.ranFor ? actor.links[0] : actor?.links),
    },
  }),
  reason: field('Reason', (run) => reasonPatternOf(run) || run.reason, byReason, {
    csv: { reason: (run, context) => run.reason && masked(wholeReasonOf(run, context)) },
  }),
  formation: field(
    'Formation',
    (run, context) => context.formationsOf(run).map(({ name }) => name),
    ofCells.formation,
  ),
  spec: field('Spec id', ({ specId }) => specId, ofCells.spec, {
    reportedBy: SOME_RUNS,
    explain: {
      name: 'spec id',
      rank: RANKS.id,
      values: ({ id, specId }) => (specId === id ? undefined : specId),
    },
  }),
  run: field('Run id', ({ runId }) => runId, ofCells.run, {
    column: { text: ({ runId }) => runId, shown: 'if-chosen' },
    csv: { run_id: ({ runId }) => runId },
    reportedBy: SOME_RUNS,
    explain: { name: 'run id', rank: RANKS.id },
  }),
  is: field(
    'Flags',
    (run) => RUN_FLAGS.filter((flag) => FLAG_TESTS[flag](run)),
    (term) => FLAG_TESTS[oneOf(term, RUN_FLAGS)],
    {
      completions: RUN_FLAGS,
      csv: { inferred: isInferred },
    },
  ),
  signature: field('Signature', verdictsOf, byVerdict, { completions: VERDICTS }),
  seq: field('Run', ({ firstSeq }) => firstSeq, bySeq, {
    completions: [],
    column: AS_IN_STREAM,
    csv: { seq: ({ firstSeq }) => firstSeq },
  }),
  time: field('Started', (run) => iso(timeOfRun(run)), quantityFilter(timeTest, timeOfRun), {
    completions: RECENT_TIMES,
    column: { ...AS_IN_STREAM, key: 'started' },
    csv: {
      started: ({ startedAt, firstTime }) => iso(startedAt ?? firstTime),
      ended: ({ endedAt }) => iso(endedAt),
    },
  }),
} satisfies Record<StatedName, RunField> & Record<string, RunField>;

export const RUN_FIELDS: ReadonlyMap<string, RunField> = new Map(Object.entries(TABLE));

/** The fields that have a column, by its key. */
export const RUN_COLUMNS = new Map(
  [...RUN_FIELDS].flatMap(([name, { column, label, csv }]) =>
    column ? [[column.key ?? name, { ...column, label, csv }] as const] : [],
  ),
);

export const RUN_QUERY: RecordFields<Run> = {
  noun: 'Runs',
  words: CELL_FIELDS.words,
  filters: {
    name: ofCells.name,
    chain: textFilter(({ actor }) => (actor ? linkKeysOf(actor) : [])),
    'cell-like': textFilter(({ id }) => [variantOf(id)]),
    runs(term) {
      const test = runNumbersTest(term);
      return ({ firstSeq }) => test(firstSeq);
    },
    ...Object.fromEntries([...RUN_FIELDS].map(([name, { filter }]) => [name, filter])),
  },
};
