import type { Run } from '../../../cellos/runs/run.ts';
import { timeOfRun } from '../../../cellos/runs/run.ts';
import type { Query } from '../../query/tree.ts';
import type { Strip } from '../runs/tallies.ts';

/** How an incident stands. Scripts read it as `data-incident`. */
export type Course = 'new' | 'failing' | 'overdue' | 'slower' | 'flaky' | 'recovered' | 'branch';

/** A run that marks a point of an incident. */
export type Landmark = Pick<Run, 'firstSeq' | 'stated'> & { time: number | undefined };

export const landmarkOf = (run: Run): Landmark => ({
  firstSeq: run.firstSeq,
  stated: run.stated,
  time: timeOfRun(run),
});

/** One job of an incident, or one topic branch. */
export interface Member {
  name: string;
  /** Its project, leg or branch, where the others' differ. It is masked. */
  context: string;
  /** What it does, and how it stands. It is masked. */
  words: string;
  first: Landmark;
  count: number;
  /** Narrows the incident's runs to its own. */
  q: Query;
}

/** The failures, or the slow runs, that one thing explains. */
export interface Incident {
  key: string;
  course: Course;
  /** Nothing has run in its place for long, so it is not known how it stands. */
  isDormant: boolean;
  /** One sentence that holds for every run that it counts. It is masked. */
  headline: string;
  /** The evidence, or the whole of the reason that the headline has the end of. */
  notes: string[];
  /** Its first few hundred jobs or branches. */
  members: Member[];
  memberCount: number;
  count: number;
  /** The runs with a result under the same conditions, from its first run until now or until it was over. */
  total: number | undefined;
  /** Runs that are counted although their end or their reason was not seen. */
  inferred: number;
  first: Landmark;
  /** Nothing is loaded from before its first run, so it may have begun earlier. */
  mayBeOlder: boolean;
  /** Its jobs failed for different causes, so its first run is no common start. */
  isMixed: boolean;
  /** The failure with which it came back, after it had been over. */
  relapse?: Landmark;
  last: Landmark;
  /** Its own runs, among the passes under the same conditions. */
  recent: Strip | undefined;
  /** Finds just its runs. */
  q: Query;
  /** Where to look for the cause: a run, a job's durations, or a filter for Explain. */
  why?: { run: number } | { job: string; q: Query } | { explain: Query };
}

export const DRAWN_RUNS = 40;
export const MOST_MEMBERS = 300;
