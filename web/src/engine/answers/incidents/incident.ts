import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import type { Query } from '../../query/tree.ts';
import type { Strip } from '../runs/tallies.ts';

/** An incident's state. Scripts read it as `data-incident`. */
export type Course = 'new' | 'failing' | 'overdue' | 'slower' | 'flaky' | 'recovered' | 'branch';

/** A run at which an incident began, came back or was last seen. */
export type Landmark = Pick<Run, 'firstSeq' | 'stated'> & { time: number | undefined };

export const landmarkOf = (run: Run): Landmark => ({
  firstSeq: run.firstSeq,
  stated: run.stated,
  time: timeOfRun(run),
});

/** A line of an unfolded incident: one leg of a job, one overdue job, or one topic branch. */
export interface IncidentMember {
  name: string;
  /** The project, leg or branch that tells this member from the others, masked. */
  context: string;
  /** How the member fails and whether it has passed since, masked. */
  words: string;
  first: Landmark;
  count: number;
  /** Narrows the incident's filter to this member's runs. */
  q: Query;
}

/** One row of the overview: a group of failures, of slow runs or of overdue jobs. */
export interface Incident {
  key: string;
  course: Course;
  /** The jobs have stopped running where they failed, so their present state is unknown. */
  isDormant: boolean;
  /** One masked sentence that describes the counted runs. */
  headline: string;
  /** Phrases of supporting evidence, followed by the full reason if the headline has less than half of it. */
  notes: string[];
  /** The first `MOST_MEMBERS` jobs or branches. */
  members: IncidentMember[];
  memberCount: number;
  count: number;
  /** How many comparable runs passed or failed while the incident lasted. */
  total: number | undefined;
  /** How many of the counted runs have an inferred result, or lost the reason that the others give. */
  inferred: number;
  first: Landmark;
  /** The incident begins with its leg's first loaded result, and earlier results may be missing. */
  mayBeOlder: boolean;
  /** The row gathers failures that have no common cause, so `first` is not a common start. */
  isMixed: boolean;
  /** The failure with which the incident came back after a recovery. */
  relapse?: Landmark;
  last: Landmark;
  /** Runs to draw: the latest failures among comparable passes, a slowdown's onset, or an overdue job's last runs. */
  recent: Strip | undefined;
  /** Matches exactly the runs that are counted. */
  q: Query;
  /** Where to look for the cause: a run, a job's durations, or a filter for Explain. */
  why?: { run: number } | { job: string; q: Query; from: number } | { explain: Query };
}

export const DRAWN_RUNS = 40;
export const MOST_MEMBERS = 300;
