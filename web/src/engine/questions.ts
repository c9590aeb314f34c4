import { listCells } from './answers/cells.ts';
import { attention, failingNow, summary } from './answers/overview.ts';
import type { Scene } from './answers/scene.ts';

type Answerer<Params, Answer> = (scene: Scene, params: Params) => Answer;

/** Keeps an answer's code out of the first load. */
function onDemand<Params, Answer>(
  load: () => Promise<Answerer<Params, Answer>>,
): Answerer<Params, Promise<Answer>> {
  return async (scene, params) => (await load())(scene, params);
}

const filteredCells = onDemand(async () => (await import('./answers/filtered-cells.ts')).filteredCells);

/** The whole list needs no query language, which can then stay out of the first load. */
const cells: typeof filteredCells = async (scene, question) =>
  question.q === '' ? listCells(scene, question) : filteredCells(scene, question);

/** All that the page may ask the engine. */
export const QUESTIONS = {
  attention,
  cells,
  failingNow,
  summary,
  cell: onDemand(async () => (await import('./answers/cell-detail.ts')).cell),
  histogram: onDemand(async () => (await import('./answers/histogram.ts')).histogram),
  fleetMap: onDemand(async () => (await import('./answers/fleet-map.ts')).fleetMap),
  tile: onDemand(async () => (await import('./answers/fleet-map.ts')).tile),
  moment: onDemand(async () => (await import('./answers/travel.ts')).moment),
  step: onDemand(async () => (await import('./answers/travel.ts')).step),
  event: onDemand(async () => (await import('./answers/events.ts')).event),
  events: onDemand(async () => (await import('./answers/events.ts')).events),
  formations: onDemand(async () => (await import('./answers/formations.ts')).formations),
  changes: onDemand(async () => (await import('./answers/changes.ts')).changes),
  formation: onDemand(async () => (await import('./answers/formation-detail.ts')).formation),
  run: onDemand(async () => (await import('./answers/run-detail.ts')).run),
  baseline: onDemand(async () => (await import('./answers/compare/baseline.ts')).baseline),
  comparedRun: onDemand(async () => (await import('./answers/compare/compared-run.ts')).comparedRun),
  news: onDemand(async () => (await import('./answers/watch/news.ts')).news),
  report: onDemand(async () => (await import('./answers/run-report.ts')).report),
  runs: onDemand(async () => (await import('./answers/runs.ts')).runs),
  runHistogram: onDemand(async () => (await import('./answers/run-histogram.ts')).runHistogram),
  breakdown: onDemand(async () => (await import('./answers/breakdown/breakdown.ts')).breakdown),
  fields: onDemand(async () => (await import('./answers/breakdown/fields.ts')).fields),
  explain: onDemand(async () => (await import('./answers/explain/explain.ts')).explain),
  slowestTenth: onDemand(async () => (await import('./answers/explain/explain.ts')).slowestTenth),
  runsCsv: onDemand(async () => (await import('./answers/runs-csv.ts')).runsCsv),
  runRow: onDemand(async () => (await import('./answers/timeline.ts')).runRow),
  timeline: onDemand(async () => (await import('./answers/timeline.ts')).timeline),
  authority: onDemand(async () => (await import('./answers/authority.ts')).authority),
  network: onDemand(async () => (await import('./answers/network.ts')).network),
  policyTrial: onDemand(async () => (await import('./answers/policy-trial.ts')).policyTrial),
  secrets: onDemand(async () => (await import('./answers/secrets.ts')).secrets),
  completions: onDemand(async () => (await import('./answers/suggestions.ts')).completions),
  lookup: onDemand(async () => (await import('./answers/suggestions.ts')).lookup),
};

export type Question = keyof typeof QUESTIONS;
export type ParamsOf<Name extends Question> = Parameters<(typeof QUESTIONS)[Name]>[1];
export type AnswerOf<Name extends Question> = Awaited<ReturnType<(typeof QUESTIONS)[Name]>>;
