import { authority } from './answers/authority/authority.ts';
import { breakdown } from './answers/breakdown/breakdown.ts';
import { fields } from './answers/breakdown/fields.ts';
import { cell } from './answers/cells/cell-detail.ts';
import { cells } from './answers/cells/cells.ts';
import { changes } from './answers/cells/changes.ts';
import { baseline } from './answers/compare/baseline.ts';
import { comparedRun } from './answers/compare/compared-run.ts';
import { event, events } from './answers/events/events.ts';
import { unknownKeys } from './answers/events/keys.ts';
import { completions, lookup } from './answers/events/suggestions.ts';
import { moment, step } from './answers/events/travel.ts';
import { explain, slowestTenth } from './answers/explain/explain.ts';
import { formation } from './answers/formations/formation-detail.ts';
import { formations } from './answers/formations/formations.ts';
import { type HistogramQuestion, histogram } from './answers/histograms/events.ts';
import { runHistogram } from './answers/histograms/runs.ts';
import { job } from './answers/jobs/job-detail.ts';
import { jobs } from './answers/jobs/jobs.ts';
import { network } from './answers/network/network.ts';
import { policyTrial } from './answers/network/policy-trial.ts';
import { attention, failingNow } from './answers/overview/overview.ts';
import { summary } from './answers/overview/summary.ts';
import { usualWarnings } from './answers/overview/usual-warnings.ts';
import { pipelines, pipelinesCsv, projectsWithPipelines } from './answers/pipelines/pipelines.ts';
import { runsCsv } from './answers/runs/csv.ts';
import { run } from './answers/runs/detail.ts';
import { type ReportQuestion, report } from './answers/runs/report.ts';
import { runs } from './answers/runs/runs.ts';
import { secrets } from './answers/secrets/secrets.ts';
import { runRow, timeline } from './answers/timeline/timeline.ts';
import { news } from './answers/watch/news.ts';
import type { HistoryNeed } from './past/request.ts';
import type { Scope } from './query/asked.ts';
import { type OrProblem, orProblem } from './query/query-error.ts';
import type { Context } from './state/context.ts';

type Answerer<Params, Answer> = (context: Context, params: Params) => Answer;

export interface QuestionEntry<Params, Answer> {
  /** Which history the question is answered from. */
  needs(params: Params): HistoryNeed;
  answer: Answerer<Params, Answer>;
  /** The answer is saved as a file, so it waits for all signature checks and is never partial. */
  isSaved?: boolean;
}

function question<Params, Answer>(
  needs: (params: NoInfer<Params>) => HistoryNeed,
  answer: Answerer<Params, Answer>,
): QuestionEntry<Params, Answer> {
  return { needs, answer };
}

/** For an answer that throws QueryError if its filter is mistyped. The page is then told where the mistake is. */
function filtered<Params, Answer extends object>(
  needs: (params: NoInfer<Params>) => HistoryNeed,
  answer: Answerer<Params, Answer>,
): QuestionEntry<Params, OrProblem<Answer>> {
  return { needs, answer: (context, params) => orProblem(() => answer(context, params)) };
}

const saved: typeof question = (needs, answer) => ({ needs, answer, isSaved: true });

const ofMoment = (): HistoryNeed => ({ of: 'moment' });
const ofPresent = (): HistoryNeed => ({ of: 'present' });
const ofEvent = ({ seq }: { seq: number }): HistoryNeed => ({ of: 'event', seq });
const ofFilter = ({ q }: { q: string }): HistoryNeed => (q === '' ? ofMoment() : { of: 'filter', q });
const ofEvents = ({ q, scope }: { q: string; scope?: Scope }): HistoryNeed =>
  scope?.run === undefined ? ofFilter({ q }) : ofEvent({ seq: scope.run });
const ofChart = (params: HistogramQuestion): HistoryNeed => (params.isWhole ? ofPresent() : ofFilter(params));
const ofReport = (params: ReportQuestion): HistoryNeed =>
  'seq' in params ? ofEvent(params) : ofFilter(params);

/** All that the page may ask the engine. */
export const QUESTIONS = {
  attention: filtered(ofMoment, attention),
  failingNow: question(ofMoment, failingNow),
  summary: question(ofMoment, summary),
  usualWarnings: question(ofMoment, usualWarnings),
  cells: filtered(ofMoment, cells),
  cell: question(ofMoment, cell),
  jobs: filtered(ofFilter, jobs),
  job: question(ofMoment, job),
  pipelines: filtered(ofFilter, pipelines),
  pipelinesCsv: saved(ofFilter, pipelinesCsv),
  projectsWithPipelines: question(ofMoment, projectsWithPipelines),
  histogram: filtered(ofChart, histogram),
  moment: question(ofMoment, moment),
  step: question(ofMoment, step),
  event: question(ofEvent, event),
  events: filtered(ofEvents, events),
  formations: filtered(ofFilter, formations),
  changes: question(ofMoment, changes),
  formation: question(ofMoment, formation),
  run: question(ofEvent, run),
  baseline: question(ofEvent, baseline),
  comparedRun: question(ofEvent, comparedRun),
  news: filtered(ofPresent, news),
  report: saved(ofReport, report),
  runs: filtered(ofFilter, runs),
  runHistogram: filtered(ofFilter, runHistogram),
  breakdown: filtered(ofFilter, breakdown),
  fields: filtered(ofFilter, fields),
  explain: filtered(ofFilter, explain),
  slowestTenth: question(ofFilter, slowestTenth),
  runsCsv: saved(ofFilter, runsCsv),
  runRow: question(ofEvent, runRow),
  timeline: filtered(ofFilter, timeline),
  authority: filtered(ofFilter, authority),
  network: filtered(ofFilter, network),
  policyTrial: filtered(ofFilter, policyTrial),
  secrets: filtered(ofFilter, secrets),
  unknownKeys: question(ofMoment, unknownKeys),
  completions: question(ofMoment, completions),
  lookup: question(ofMoment, lookup),
};

export type Question = keyof typeof QUESTIONS;
type AnswererOf<Name extends Question> = (typeof QUESTIONS)[Name]['answer'];
export type ParamsOf<Name extends Question> = Parameters<AnswererOf<Name>>[1];
export type AnswerOf<Name extends Question> = Awaited<ReturnType<AnswererOf<Name>>>;
