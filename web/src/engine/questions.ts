import { cells } from './answers/cells.ts';
import { event, events } from './answers/events.ts';
import { fleetMap, tile } from './answers/fleet-map.ts';
import { formations } from './answers/formations.ts';
import { histogram } from './answers/histogram.ts';
import { attention, failingNow, summary } from './answers/overview.ts';
import type { Scene } from './answers/scene.ts';
import { moment, step } from './answers/travel.ts';

type Answerer<Params, Answer> = (scene: Scene, params: Params) => Answer;

/** Keeps an answer's code out of the first load. */
function onDemand<Params, Answer>(
  load: () => Promise<Answerer<Params, Answer>>,
): Answerer<Params, Promise<Answer>> {
  return async (scene, params) => (await load())(scene, params);
}

/** All that the page may ask the engine. */
export const QUESTIONS = {
  attention,
  cells,
  event,
  events,
  failingNow,
  fleetMap,
  formations,
  histogram,
  moment,
  step,
  summary,
  tile,
  cell: onDemand(async () => (await import('./answers/cell-detail.ts')).cell),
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
