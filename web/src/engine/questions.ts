import { listCells } from './answers/cells/cells.ts';
import { attention, failingNow, summary } from './answers/overview/overview.ts';
import type { Context } from './state/context.ts';

type Answerer<Params, Answer> = (context: Context, params: Params) => Answer;

/** Keeps an answer's code out of the first load. */
function onDemand<Params, Answer>(
  load: () => Promise<Answerer<Params, Answer>>,
): Answerer<Params, Promise<Answer>> {
  return async (context, params) => (await load())(context, params);
}

const filteredCells = onDemand(async () => (await import('./answers/cells/filtered-cells.ts')).filteredCells);

/** The whole list needs no query language, which can then stay out of the first load. */
const cells: typeof filteredCells = async (context, question) =>
  question.q === '' ? listCells(context, question) : filteredCells(context, question);

/** All that the page may ask the engine. */
export const QUESTIONS = {
  attention,
  cells,
  failingNow,
  summary,
  cell: onDemand(async () => (await import('./answers/cells/cell-detail.ts')).cell),
  histogram: onDemand(async () => (await import('./answers/events/histogram.ts')).histogram),
  fleetMap: onDemand(async () => (await import('./answers/cells/fleet-map.ts')).fleetMap),
  tile: onDemand(async () => (await import('./answers/cells/fleet-map.ts')).tile),
  moment: onDemand(async () => (await import('./answers/events/travel.ts')).moment),
  step: onDemand(async () => (await import('./answers/events/travel.ts')).step),
  event: onDemand(async () => (await import('./answers/events/events.ts')).event),
  events: onDemand(async () => (await import('./answers/events/events.ts')).events),
  formations: onDemand(async () => (await import('./answers/formations/formations.ts')).formations),
  changes: onDemand(async () => (await import('./answers/cells/changes.ts')).changes),
  formation: onDemand(async () => (await import('./answers/formations/formation-detail.ts')).formation),
  run: onDemand(async () => (await import('./answers/runs/detail.ts')).run),
  baseline: onDemand(async () => (await import('./answers/compare/baseline.ts')).baseline),
  comparedRun: onDemand(async () => (await import('./answers/compare/compared-run.ts')).comparedRun),
  news: onDemand(async () => (await import('./answers/watch/news.ts')).news),
  report: onDemand(async () => (await import('./answers/runs/report.ts')).report),
  runs: onDemand(async () => (await import('./answers/runs/runs.ts')).runs),
  runHistogram: onDemand(async () => (await import('./answers/runs/histogram.ts')).runHistogram),
  breakdown: onDemand(async () => (await import('./answers/breakdown/breakdown.ts')).breakdown),
  fields: onDemand(async () => (await import('./answers/breakdown/fields.ts')).fields),
  explain: onDemand(async () => (await import('./answers/explain/explain.ts')).explain),
  slowestTenth: onDemand(async () => (await import('./answers/explain/explain.ts')).slowestTenth),
  runsCsv: onDemand(async () => (await import('./answers/runs/csv.ts')).runsCsv),
  runRow: onDemand(async () => (await import('./answers/timeline/timeline.ts')).runRow),
  timeline: onDemand(async () => (await import('./answers/timeline/timeline.ts')).timeline),
  authority: onDemand(async () => (await import('./answers/authority/authority.ts')).authority),
  network: onDemand(async () => (await import('./answers/network/network.ts')).network),
  policyTrial: onDemand(async () => (await import('./answers/network/policy-trial.ts')).policyTrial),
  secrets: onDemand(async () => (await import('./answers/secrets/secrets.ts')).secrets),
  completions: onDemand(async () => (await import('./answers/events/suggestions.ts')).completions),
  lookup: onDemand(async () => (await import('./answers/events/suggestions.ts')).lookup),
};

export type Question = keyof typeof QUESTIONS;
export type ParamsOf<Name extends Question> = Parameters<(typeof QUESTIONS)[Name]>[1];
export type AnswerOf<Name extends Question> = Awaited<ReturnType<(typeof QUESTIONS)[Name]>>;
