import type { CellSortKey, CellsAnswer } from './answers/cells/cells.ts';
import { listCells } from './answers/cells/cells.ts';
import type { HistogramQuestion } from './answers/histograms/events.ts';
import type { ListQuestion } from './answers/ordered-list.ts';
import { summary } from './answers/overview/summary.ts';
import type { ReportQuestion } from './answers/runs/report.ts';
import type { HistoryNeed } from './past/request.ts';
import type { Scope } from './query/event-query.ts';
import type { OrProblem } from './query/query-error.ts';
import type { Context } from './state/context.ts';

type Answerer<Params, Answer> = (context: Context, params: Params) => Answer;

export interface QuestionEntry<Params, Answer> {
  /** Which history it is answered from. */
  needs(params: Params): HistoryNeed;
  /** An `import()` here keeps the answer's code out of the first load. */
  load(params: Params): Promise<Answerer<Params, Answer>>;
  /** Its answer is a file, so it waits for signature checks instead of being given in part. */
  isSaved?: boolean;
}

function question<Params, Answer>(
  needs: (params: NoInfer<Params>) => HistoryNeed,
  load: QuestionEntry<Params, Answer>['load'],
): QuestionEntry<Params, Answer> {
  return { needs, load };
}

const saved: typeof question = (needs, load) => ({ needs, load, isSaved: true });

const ofMoment = (): HistoryNeed => ({ of: 'moment' });
const ofPresent = (): HistoryNeed => ({ of: 'present' });
const ofEvent = ({ seq }: { seq: number }): HistoryNeed => ({ of: 'event', seq });
const ofFilter = ({ q }: { q: string }): HistoryNeed => (q === '' ? ofMoment() : { of: 'filter', q });
const ofEvents = ({ q, scope }: { q: string; scope?: Scope }): HistoryNeed =>
  scope && 'run' in scope ? ofEvent({ seq: scope.run }) : ofFilter({ q });
const ofChart = (params: HistogramQuestion): HistoryNeed => (params.isWhole ? ofPresent() : ofEvents(params));
const ofReport = (params: ReportQuestion): HistoryNeed =>
  'seq' in params ? ofEvent(params) : ofFilter(params);

/** All that the page may ask the engine. */
export const QUESTIONS = {
  attention: question(ofMoment, async () => (await import('./answers/overview/overview.ts')).attention),
  failingNow: question(ofMoment, async () => (await import('./answers/overview/overview.ts')).failingNow),
  summary: question(ofMoment, async () => summary),
  // The whole list needs no query language, which can then stay out of the first load.
  cells: question<ListQuestion<CellSortKey>, OrProblem<CellsAnswer>>(ofMoment, async ({ q }) =>
    q === '' ? listCells : (await import('./answers/cells/filtered-cells.ts')).filteredCells,
  ),
  cell: question(ofMoment, async () => (await import('./answers/cells/cell-detail.ts')).cell),
  jobs: question(ofFilter, async () => (await import('./answers/jobs/jobs.ts')).jobs),
  job: question(ofMoment, async () => (await import('./answers/jobs/job-detail.ts')).job),
  histogram: question(ofChart, async () => (await import('./answers/histograms/events.ts')).histogram),
  fleetMap: question(ofMoment, async () => (await import('./answers/cells/fleet-map.ts')).fleetMap),
  tile: question(ofMoment, async () => (await import('./answers/cells/fleet-map.ts')).tile),
  moment: question(ofMoment, async () => (await import('./answers/events/travel.ts')).moment),
  step: question(ofMoment, async () => (await import('./answers/events/travel.ts')).step),
  event: question(ofEvent, async () => (await import('./answers/events/events.ts')).event),
  events: question(ofEvents, async () => (await import('./answers/events/events.ts')).events),
  formations: question(ofFilter, async () => (await import('./answers/formations/formations.ts')).formations),
  changes: question(ofMoment, async () => (await import('./answers/cells/changes.ts')).changes),
  formation: question(
    ofMoment,
    async () => (await import('./answers/formations/formation-detail.ts')).formation,
  ),
  run: question(ofEvent, async () => (await import('./answers/runs/detail.ts')).run),
  baseline: question(ofEvent, async () => (await import('./answers/compare/baseline.ts')).baseline),
  comparedRun: question(ofEvent, async () => (await import('./answers/compare/compared-run.ts')).comparedRun),
  news: question(ofPresent, async () => (await import('./answers/watch/news.ts')).news),
  report: saved(ofReport, async () => (await import('./answers/runs/report.ts')).report),
  runs: question(ofFilter, async () => (await import('./answers/runs/runs.ts')).runs),
  runHistogram: question(ofFilter, async () => (await import('./answers/histograms/runs.ts')).runHistogram),
  breakdown: question(ofFilter, async () => (await import('./answers/breakdown/breakdown.ts')).breakdown),
  fields: question(ofFilter, async () => (await import('./answers/breakdown/fields.ts')).fields),
  explain: question(ofFilter, async () => (await import('./answers/explain/explain.ts')).explain),
  slowestTenth: question(ofFilter, async () => (await import('./answers/explain/explain.ts')).slowestTenth),
  runsCsv: saved(ofFilter, async () => (await import('./answers/runs/csv.ts')).runsCsv),
  runRow: question(ofEvent, async () => (await import('./answers/timeline/timeline.ts')).runRow),
  timeline: question(ofFilter, async () => (await import('./answers/timeline/timeline.ts')).timeline),
  authority: question(ofFilter, async () => (await import('./answers/authority/authority.ts')).authority),
  network: question(ofFilter, async () => (await import('./answers/network/network.ts')).network),
  policyTrial: question(
    ofFilter,
    async () => (await import('./answers/network/policy-trial.ts')).policyTrial,
  ),
  secrets: question(ofFilter, async () => (await import('./answers/secrets/secrets.ts')).secrets),
  completions: question(ofMoment, async () => (await import('./answers/events/suggestions.ts')).completions),
  lookup: question(ofMoment, async () => (await import('./answers/events/suggestions.ts')).lookup),
};

export type Question = keyof typeof QUESTIONS;
type AnswererOf<Name extends Question> = Awaited<ReturnType<(typeof QUESTIONS)[Name]['load']>>;
export type ParamsOf<Name extends Question> = Parameters<AnswererOf<Name>>[1];
export type AnswerOf<Name extends Question> = ReturnType<AnswererOf<Name>>;
