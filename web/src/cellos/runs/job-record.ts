/** A job's results, read along each of its branches in the order of pipelines. */

import { weakMemo } from '../../lib/memo.ts';
import { groupedBy, pushTo } from '../../lib/push-to.ts';
import { lastAttemptsOf, legsOf, usualWidthOf } from './legs.ts';
import type { Place } from './places.ts';
import { isTrunk, type Project, sourceOf } from './project.ts';
import type { Run } from './run.ts';

/** How one leg of a job did in one pipeline. A run that is in no pipeline is a result by itself. */
export interface Result {
  /** The `seq` at which the result's pipeline began. */
  order: number;
  /** Every attempt, oldest first. */
  runs: readonly Run[];
  /** The last attempt, which decides the result. */
  run: Run;
  hasFailed: boolean;
  isRetried: boolean;
  track: Track;
}

/** One leg of a job, on one branch. A pass mends only the failures of its own track. */
export interface Track {
  leg: Leg;
  branch: string | undefined;
  isTrunk: boolean;
  /** In the order of pipelines. */
  results: Result[];
}

export interface Leg {
  job: JobRecord;
  /** The places that distinguish this leg from the job's other legs. */
  places: readonly Place[];
  /** The results of all branches, in the order of pipelines. */
  results: Result[];
  tracks: Track[];
}

/** Failed attempts of one track with no pass between them. */
export interface Bout {
  track: Track;
  failures: Failure[];
  /** How many pipelines ended in failure during the bout. 0 if a retry in the first pipeline passed. */
  failedResults: number;
  /** The last pass before the bout, and the first pass after it. */
  before: Result | undefined;
  mendedBy: Result | undefined;
}

export interface Failure {
  run: Run;
  result: Result;
  bout: Bout;
}

export interface JobRecord {
  name: string;
  project: Project;
  /** The runs that passed or failed, oldest first. */
  runs: readonly Run[];
  legs: Leg[];
  bouts: Bout[];
}

/** Where no branch has a trunk's name, a branch with this many pipelines, and half of all, counts as the trunk. */
const FEWEST_OF_A_TRUNK = 10;

function boutsOf(track: Track): Bout[] {
  const bouts: Bout[] = [];
  let open: Bout | undefined;
  let before: Result | undefined;
  for (const result of track.results) {
    for (const run of result.runs) {
      if (run.state !== 'failed') continue;
      if (!open) {
        open = { track, failures: [], failedResults: 0, before, mendedBy: undefined };
        bouts.push(open);
      }
      open.failures.push({ run, result, bout: open });
    }
    if (open && result.hasFailed) open.failedResults++;
    if (result.hasFailed) continue;
    if (open) open.mendedBy = result;
    [open, before] = [undefined, result];
  }
  return bouts;
}

function legOf(
  job: JobRecord,
  places: readonly Place[],
  pipelines: readonly (readonly Run[])[],
  orderOf: (run: Run) => number,
): Leg {
  const leg: Leg = { job, places, results: [], tracks: [] };
  const tracks = new Map<string | undefined, Track>();
  const usualWidth = usualWidthOf(pipelines);
  for (const runs of pipelines) {
    const last = lastAttemptsOf(runs, usualWidth);
    const run = last.find(({ state }) => state === 'failed') ?? (last.at(-1) as Run);
    const { branch } = sourceOf(run.stated);
    const track = tracks.get(branch) ?? { leg, branch, isTrunk: isTrunk(branch), results: [] };
    tracks.set(branch, track);
    const isRetried = last.length < runs.length;
    const result = { order: orderOf(run), runs, run, hasFailed: run.state === 'failed', isRetried, track };
    track.results.push(result);
    leg.results.push(result);
  }
  leg.tracks = [...tracks.values()];
  if (!leg.tracks.some((track) => track.isTrunk)) {
    for (const track of leg.tracks)
      track.isTrunk = track.results.length >= Math.max(FEWEST_OF_A_TRUNK, leg.results.length / 2);
  }
  return leg;
}

/** The runs of each pipeline, in the order of pipelines. They are nearly in that order already, so the sort is quick. */
function inPipelines(runs: readonly Run[], orderOf: (run: Run) => number): Run[][] {
  const ordered = runs.map((run) => ({ run, order: orderOf(run) })).sort((a, b) => a.order - b.order);
  const pipelines: Run[][] = [];
  for (const [index, { run, order }] of ordered.entries()) {
    if (ordered[index - 1]?.order === order) pipelines.at(-1)?.push(run);
    else pipelines.push([run]);
  }
  return pipelines;
}

/** `runs` have passed or failed, and are oldest first. `orderOf` gives the `seq` at which a run's pipeline began. */
export function jobRecordOf(
  name: string,
  project: Project,
  runs: readonly Run[],
  orderOf: (run: Run) => number,
): JobRecord {
  const pipelines = inPipelines(runs, orderOf);
  const placesOf = legsOf(pipelines);
  const keyOf = (run: Run): string => placesOf(run).reduce((keys, { key }) => `${keys}${key}\n`, '');
  const byLeg = new Map<string, Run[][]>();
  for (const all of pipelines) {
    for (const own of all.length === 1 ? [all] : groupedBy(all, keyOf).values())
      pushTo(byLeg, keyOf(own[0] as Run), own);
  }
  const job: JobRecord = { name, project, runs, legs: [], bouts: [] };
  for (const own of byLeg.values()) job.legs.push(legOf(job, placesOf(own[0]?.[0] as Run), own, orderOf));
  job.bouts = job.legs.flatMap(({ tracks }) => tracks.flatMap(boutsOf));
  return job;
}

/** The tracks that decide a job's state: those on trunks, or all if the job has run only on topics. */
export function decidingTracksOf({ legs }: JobRecord): Track[] {
  const tracks = legs.flatMap((leg) => leg.tracks);
  return tracks.some((track) => track.isTrunk) ? tracks.filter((track) => track.isTrunk) : tracks;
}

export const latestOf = ({ results }: Pick<Track, 'results'>): Result => results.at(-1) as Result;

/** Whether two results are known to be of the same code. */
export function isSameCode(a: Result, b: Result): boolean {
  const { commit } = sourceOf(a.run.stated);
  return a === b || (commit !== undefined && commit === sourceOf(b.run.stated).commit);
}

export const passesOf = weakMemo(({ results }: Leg | Track) => results.filter(({ hasFailed }) => !hasFailed));
