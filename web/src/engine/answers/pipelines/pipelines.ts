import { stateRank } from '../../../cellos/cell.ts';
import { masked } from '../../../cellos/masking.ts';
import { RUN_STATES, type RunState } from '../../../cellos/runs/run.ts';
import { type CsvValue, csvOf } from '../../../lib/csv.ts';
import { byText, type Comparer, descending, directed } from '../../../lib/order.ts';
import { medianOf } from '../../../lib/sorted.ts';
import { treeOf } from '../../query/asked.ts';
import { compileRecordQuery, quantityFilter, type RecordFields } from '../../query/record-query.ts';
import { iso } from '../../query/run-fields.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { durationTest, oneOf } from '../../query/values.ts';
import type { Context } from '../../state/context.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { countsByState } from '../runs/tallies.ts';
import { jobsOf, loadedPipelines, type Pipeline, pipelinesIn } from './loaded-pipelines.ts';

export interface PipelineRow extends Omit<Pipeline, 'runs'> {
  jobCount: number;
}

const rowOf = (context: Context, { runs, ...pipeline }: Pipeline): PipelineRow => ({
  ...pipeline,
  jobCount: jobsOf(context, runs).length,
});

const ORDERS = {
  started: () => 0,
  state: (a, b) => stateRank(a.state) - stateRank(b.state),
  pipeline: (a, b) => byText(a.stated.pipeline, b.stated.pipeline),
  project: (a, b) => byText(a.project, b.project),
  branch: (a, b) => byText(a.source.branch, b.source.branch),
  commit: (a, b) => byText(a.source.commit, b.source.commit),
  failed: (a, b) => b.failedJobs.length - a.failedJobs.length || a.runs.length - b.runs.length,
  retried: (a, b) => b.retriedCount - a.retriedCount,
  'no-result': (a, b) => b.noResultCount - a.noResultCount,
  duration: (a, b) => descending(a.took, b.took),
  machine: (a, b) => descending(a.machineMs, b.machineMs),
} satisfies Record<string, Comparer<Pipeline>>;

export type PipelineSortKey = keyof typeof ORDERS;

/** For each optional column, a test of whether a pipeline makes it worth showing. `first` is the oldest pipeline. */
const IS_TELLING = {
  project: (one, first) => one.project !== first.project,
  branch: (one) => one.source.branch !== undefined,
  commit: (one) => one.source.commit !== undefined,
  retried: ({ retriedCount }) => retriedCount > 0,
  'no-result': ({ noResultCount }) => noResultCount > 0,
} satisfies Partial<Record<PipelineSortKey, (one: Pipeline, first: Pipeline) => boolean>>;

export interface PipelinesAnswer extends Rows<PipelineRow> {
  matches: number;
  counts: Partial<Record<RunState, number>>;
  /** The median duration of the matches in which every job has a result. */
  usualMs: number | undefined;
  /** The sort keys of the optional columns to hide, because no loaded pipeline passes their test in `IS_TELLING`. */
  idleColumns: string[];
}

const FIELDS: RecordFields<Pipeline> = {
  noun: 'Pipelines',
  words: (one) => [one.stated.pipeline, one.state, one.project, one.source.branch, one.source.commit],
  filters: {
    state(term) {
      const wanted = oneOf(term, RUN_STATES);
      return ({ state }) => state === wanted;
    },
    duration: quantityFilter(durationTest, ({ took }) => took),
  },
};

/** The pipelines that match `q`. A term that `FIELDS` lacks matches a pipeline if it matches one of its runs. */
function findPipelines(context: Context, q: string): readonly Pipeline[] {
  const test = compileRecordQuery(treeOf(q), FIELDS, context, (term) => {
    const seqs = new Set(
      findAllRuns(context, term).flatMap((runs) => [...pipelinesIn(context, runs).keys()]),
    );
    return ({ seq }) => seqs.has(seq);
  });
  return loadedPipelines(context).filter(test);
}

function orderOf(key: PipelineSortKey): Comparer<Pipeline> {
  const order: Comparer<Pipeline> = ORDERS[key];
  return (a, b) => order(a, b) || b.seq - a.seq;
}

const pageOf = orderedList<Pipeline>(({ seq }) => seq);

export function pipelines(context: Context, question: ListQuestion<PipelineSortKey>): PipelinesAnswer {
  const all = loadedPipelines(context);
  const matching = findPipelines(context, question.q);
  const page = pageOf(context, question, orderOf(question.sort.key), all, matching);
  return {
    ...page,
    rows: page.rows.map((one) => rowOf(context, one)),
    matches: matching.length,
    counts: countsByState(matching),
    usualMs: medianOf(matching.flatMap(({ took, noResultCount }) => (noResultCount === 0 && took) || [])),
    idleColumns: Object.entries(IS_TELLING).flatMap(([key, isTelling]) =>
      all.some((one) => isTelling(one, all[0] as Pipeline)) ? [] : key,
    ),
  };
}

/** How many projects have pipelines. It ignores the moment shown, so that time travel does not change the sidebar. */
export const projectsWithPipelines = ({ store }: Context): number => store.cells.jobs.pipelines.projectCount;

const CSV: Record<string, (pipeline: PipelineRow) => CsvValue> = {
  pipeline: ({ stated }) => masked(stated.pipeline ?? ''),
  state: ({ state }) => state,
  project: ({ project }) => masked(project),
  branch: ({ source }) => masked(source.branch ?? ''),
  commit: ({ source }) => masked(source.commit ?? ''),
  started: ({ startedAt }) => iso(startedAt),
  duration_ms: ({ took }) => took,
  machine_ms: ({ machineMs }) => machineMs,
  jobs: ({ jobCount }) => jobCount,
  failed: ({ failedJobs }) => failedJobs.length,
  retried: ({ retriedCount }) => retriedCount,
  no_result: ({ noResultCount }) => noResultCount,
};

export function pipelinesCsv(
  context: Context,
  { q, sort }: Pick<ListQuestion<PipelineSortKey>, 'q' | 'sort'>,
): Blob {
  const sorted = findPipelines(context, q).toSorted(directed(orderOf(sort.key), sort.isReversed));
  const rows = sorted.map((one) => rowOf(context, one));
  return csvOf([Object.keys(CSV), ...rows.map((one) => Object.values(CSV).map((read) => read(one)))]);
}
