/** A job's results, read along each of its branches in the order of pipelines. */

import { groupedBy, joined, pushTo } from '../../lib/lists.ts';
import { weakMemo } from '../../lib/memo.ts';
import { lastAttemptsOf, legsOf, RECENT_PIPELINES, usualWidthOf } from './legs.ts';
import type { Place } from './places.ts';
import { isTrunk, type Project, type Source, sourceOf } from './project.ts';
import { signsOf } from './reasons.ts';
import type { Run } from './run.ts';

/**
 * A job's runs in one pipeline. A `JobRecord` is rebuilt for every new result, and cached rounds save it from
 * reading each run again. The record of 20,000 runs is then built ten times as fast.
 */
export interface Round {
  /** The `seq` at which the pipeline began. */
  order: number;
  runs: readonly Run[];
  source: Source;
  hasFailure: boolean;
}

/** A chunk of one job's consecutive runs. Only runs that passed or failed are included. */
export interface JobPart {
  name: string;
  runs: readonly Run[];
  rounds: readonly Round[];
}

/** How one leg of a job did in one pipeline. A run that is in no pipeline is a result by itself. */
export interface Result {
  /** The `seq` at which the result's pipeline began. */
  order: number;
  /** Every attempt, oldest first. */
  runs: readonly Run[];
  /** The last attempt, which decides the result. If there are several (see `lastAttemptsOf`), a failed one wins. */
  run: Run;
  hasFailed: boolean;
  isRetried: boolean;
  commit: string | undefined;
  track: Track;
}

/** One leg of a job, on one branch. Only a pass on the same track ends a failure. */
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

export interface Failure extends ReturnType<typeof signsOf> {
  run: Run;
  result: Result;
  bout: Bout;
  job: JobRecord;
}

export interface JobRecord {
  name: string;
  project: Project;
  /** The runs that passed or failed, oldest first. */
  runs: readonly Run[];
  /** The same runs, in parts that never change and so can be cache keys. */
  parts: readonly JobPart[];
  legs: Leg[];
  /** Track by track, and oldest first within each. */
  failures: Failure[];
}

/** If no branch has a trunk's name, one with at least this many results, and half of its leg's, is a trunk. */
const FEWEST_OF_A_TRUNK = 10;

function failuresOf(track: Track): Failure[] {
  const failures: Failure[] = [];
  let open: Bout | undefined;
  let before: Result | undefined;
  for (const result of track.results) {
    for (const run of result.hasFailed || result.isRetried ? result.runs : []) {
      if (run.state !== 'failed') continue;
      open ??= { track, failures: [], failedResults: 0, before, mendedBy: undefined };
      const { symptom, reason } = signsOf(run);
      const failure = { run, result, bout: open, job: track.leg.job, symptom, reason };
      open.failures.push(failure);
      failures.push(failure);
    }
    if (open && result.hasFailed) open.failedResults++;
    if (result.hasFailed) continue;
    if (open) open.mendedBy = result;
    [open, before] = [undefined, result];
  }
  return failures;
}

function legOf(job: JobRecord, places: readonly Place[], rounds: readonly Round[]): Leg {
  const leg: Leg = { job, places, results: [], tracks: [] };
  const tracks = new Map<string | undefined, Track>();
  const usualWidth = usualWidthOf(rounds.slice(-RECENT_PIPELINES).map(({ runs }) => runs));
  for (const { order, runs, source, hasFailure } of rounds) {
    const { branch, commit } = source;
    const last = lastAttemptsOf(runs, usualWidth);
    const failed = hasFailure ? last.find(({ state }) => state === 'failed') : undefined;
    let track = tracks.get(branch);
    if (!track) {
      track = { leg, branch, isTrunk: isTrunk(branch), results: [] };
      tracks.set(branch, track);
    }
    const run = failed ?? (last.at(-1) as Run);
    const isRetried = last.length < runs.length;
    const result = { order, runs, run, hasFailed: run === failed, isRetried, commit, track };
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

export const roundOf = (order: number, runs: readonly Run[]): Round => ({
  order,
  runs,
  source: sourceOf((runs[0] as Run).stated),
  hasFailure: runs.some(({ state }) => state === 'failed'),
});

/** Sorts rounds by pipeline, and merges those of one pipeline. They are nearly in order, so the sort is quick. */
function onePerPipeline(rounds: Round[]): Round[] {
  const merged: Round[] = [];
  for (const round of rounds.sort((a, b) => a.order - b.order)) {
    const earlier = merged.at(-1)?.order === round.order ? merged.pop() : undefined;
    merged.push(earlier ? roundOf(round.order, [...earlier.runs, ...round.runs]) : round);
  }
  return merged;
}

export function jobRecordOf(name: string, project: Project, parts: readonly JobPart[]): JobRecord {
  const rounds = onePerPipeline(joined(parts.map((part) => part.rounds)));
  const placesOf = legsOf(rounds.slice(-RECENT_PIPELINES).map(({ runs }) => runs));
  const byLeg = new Map<string, Round[]>(placesOf || rounds.length === 0 ? [] : [['', rounds]]);
  for (const { order, runs } of placesOf ? rounds : []) {
    const keyOf = (run: Run): string => String(placesOf?.(run).map(({ key }) => `${key}\n`));
    for (const [key, own] of groupedBy(runs, keyOf)) pushTo(byLeg, key, roundOf(order, own));
  }
  const job: JobRecord = {
    name,
    project,
    runs: joined(parts.map(({ runs }) => runs)),
    parts,
    legs: [],
    failures: [],
  };
  for (const own of byLeg.values()) job.legs.push(legOf(job, placesOf?.(own[0]?.runs[0] as Run) ?? [], own));
  job.failures = joined(job.legs.flatMap(({ tracks }) => tracks.map(failuresOf)));
  return job;
}

/** The tracks that decide a job's state: those on trunks, or all if the job has run only on topics. */
export function decidingTracksOf({ legs }: JobRecord): Track[] {
  const tracks = legs.flatMap((leg) => leg.tracks);
  return tracks.some((track) => track.isTrunk) ? tracks.filter((track) => track.isTrunk) : tracks;
}

export const latestOf = ({ results }: Pick<Track, 'results'>): Result => results.at(-1) as Result;

export const isSameCode = (a: Result, b: Result): boolean => a === b || (!!a.commit && a.commit === b.commit);

export const passesOf = weakMemo(({ results }: Leg | Track) => results.filter(({ hasFailed }) => !hasFailed));
