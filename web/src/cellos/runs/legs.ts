/** Tells the legs of a job, which a pipeline starts side by side, from its retries. */

import { groupedBy } from '../../lib/lists.ts';
import { medianOf } from '../../lib/sorted.ts';
import { cellPlaceOf, type Place, placesOf } from './places.ts';
import type { Run } from './run.ts';

/** Returns the places that tell a run's leg from the job's other legs. */
export type LegOf = (run: Run) => readonly Place[];

/** A job's legs, and its usual number of runs in a pipeline, are learnt from this many of its latest pipelines. */
export const RECENT_PIPELINES = 200;
/** The labels that tell legs apart are learnt from this many of the latest pipelines that have several legs. */
const SAMPLED_PIPELINES = 20;
/** A label tells legs apart only if over this share of pipelines have the same values as the pipeline before. */
const LEAST_STEADY_SHARE = 0.5;
/** Labels that name a machine. They often change with every pipeline, so must be steadier to tell legs apart. */
const MACHINE = /runner|host|agent|machine|worker|instance|k8s/i;
const FEWEST_RUNS_OF_A_CELL = 3;
const LEAST_CLEAN_SHARE = 0.25;

const hasFailed = ({ state }: Run): boolean => state === 'failed';
const beganAfter = (run: Run, earlier: Run): boolean => run.firstSeq > earlier.seq;
const overlap = (runs: readonly Run[]): boolean =>
  runs.some((run, index) => index > 0 && !beganAfter(run, runs[index - 1] as Run));

/** Only a failure is retried, so a run that follows a pass, or runs beside another, is another leg. */
const hasSeveralLegs = (runs: readonly Run[]): boolean =>
  runs.length > 1 && (overlap(runs) || !runs.slice(0, -1).every(hasFailed));

export const legPlacesOf = (run: Run): Place[] => [...placesOf(run), cellPlaceOf(run)];
const valueIn = (run: Run, name: string): string =>
  legPlacesOf(run).find((place) => place.name === name)?.value ?? '';
const valuesIn = (runs: readonly Run[], names: readonly string[]): string[] => [
  ...new Set(runs.map((run) => names.map((name) => valueIn(run, name)).join('\0'))),
];

/** The names of the labels that tell legs apart, chosen greedily: the most stable first, but machine labels last. */
function dimensionsOf(pipelines: readonly (readonly Run[])[]): string[] {
  const steadinessOf = (name: string): number => {
    const sets = pipelines.map((runs) => String(valuesIn(runs, [name]).sort()));
    if (sets.length < 3 && (MACHINE.test(name) || name === 'cell')) return 0;
    return (1 + sets.filter((set, index) => set === sets[index - 1]).length) / sets.length;
  };
  const names = new Set(pipelines.flat().flatMap((run) => legPlacesOf(run).map(({ name }) => name)));
  const steady = Array.from(names, (name) => ({ name, share: steadinessOf(name) }))
    .filter(({ name, share }) => share > (MACHINE.test(name) ? 0.9 : LEAST_STEADY_SHARE))
    .sort((a, b) => Number(MACHINE.test(a.name)) - Number(MACHINE.test(b.name)) || b.share - a.share);
  const legCount = (chosen: readonly string[]): number =>
    pipelines.reduce((sum, runs) => sum + valuesIn(runs, chosen).length, 0);
  const chosen: string[] = [];
  for (const { name } of steady)
    if (legCount([...chosen, name]) - legCount(chosen) > pipelines.length / 2) chosen.push(name);
  return chosen;
}

/** Whether the runs take turns among a few cells, such as `worker-0` and `worker-1`, which then count as legs. */
function hasCellLegs(runs: readonly Run[]): boolean {
  const cells = runs.map((run) => cellPlaceOf(run).key);
  const names = new Set(cells).size;
  const turns = cells.filter((cell, index) => cell !== cells[index - 1]).length;
  return names > 1 && turns > names && runs.length >= FEWEST_RUNS_OF_A_CELL * names;
}

/** Learns a job's legs from its runs in each recent pipeline, oldest first. Undefined for a job with one leg. */
export function legsOf(latest: readonly (readonly Run[])[]): LegOf | undefined {
  if (hasCellLegs(latest.flat().filter(({ stated }) => stated.pipeline === undefined)))
    return (run) => [cellPlaceOf(run)];
  const names = dimensionsOf(latest.filter(hasSeveralLegs).slice(-SAMPLED_PIPELINES));
  if (names.length === 0) return undefined;
  return (run) => legPlacesOf(run).filter(({ name }) => names.includes(name));
}

/** How many runs a leg usually has in a pipeline with no failure. Undefined if there are too few such pipelines. */
export function usualWidthOf(pipelines: readonly (readonly Run[])[]): number | undefined {
  const widths = pipelines.filter((runs) => !runs.some(hasFailed)).map(({ length }) => length);
  return widths.length < LEAST_CLEAN_SHARE * pipelines.length ? undefined : Math.floor(medianOf(widths) ?? 1);
}

/** A leg's runs in one pipeline, without those that were retried. Several remain if no label tells some legs apart. */
export function lastAttemptsOf(runs: readonly Run[], usualWidth: number | undefined): readonly Run[] {
  if (runs.length === 1) return runs;
  // Legs that run one after another look like retries, so only runs beyond the usual number count as retries.
  const isSerial = !overlap(runs);
  const width = usualWidth ?? (hasSeveralLegs(runs) ? runs.length : 1);
  let retries = isSerial ? runs.length - width : Infinity;
  const last: Run[] = [];
  for (const run of runs) {
    const ended = groupedBy(last, (earlier) => (beganAfter(run, earlier) ? earlier.state : undefined));
    const [retried] = ended.get('failed') ?? (isSerial && last.length >= width ? last : []);
    if (retried && retries-- > 0) last[last.indexOf(retried)] = run;
    else last.push(run);
  }
  return last;
}
