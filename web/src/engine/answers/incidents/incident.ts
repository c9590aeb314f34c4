import type { Course } from '../../../cellos/runs/course.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import type { Strip } from '../runs/tallies.ts';
/** The failures, or the slow runs, that one thing explains. */
export interface Incident {
  key: string;
  course: Course;
  /** One sentence that holds for every run that it counts. It is masked. */
  headline: string;
  /** The evidence, or the whole of the reason that the headline has the end of. */
  notes: string[];
  /** Its first few jobs. */
  jobs: string[];
  jobCount: number;
  /** A few of its cells, the latest last. */
  cells: string[];
  count: number;
  /** The runs with a result under the same conditions, from its first run until now or until it was over. */
  total: number;
  /** Runs that are counted although their end was not seen. */
  inferred: number;
  first: Run;
  /** The failure with which it came back, after it had been over. */
  relapse?: Run;
  last: Run;
  /** Nothing has run under its conditions for long, so it is not known how it stands. */
  isDormant: boolean;
  lastRunTime: number | undefined;
  /** Its own runs, among the passes under the same conditions. */
  recent: Strip;
  /** Finds just its runs. */
  q: string;
  /** The filter for Explain. */
  whyQ: string;
}

export const DRAWN_RUNS = 40;
