import type { Attempt } from '../../../cellos/runs/course.ts';
import { countRetried, courseOf, relapseOf, withoutOtherLegs } from '../../../cellos/runs/course.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { timeOfRun } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/joined.ts';
import { plural } from '../../../lib/words.ts';
import type { Context } from '../../state/context.ts';
import type { Parts } from '../jobs/by-job.ts';
import { countBegun } from '../jobs/by-job.ts';
import { countRuns, extentOf, lastOf, passesIn, stripOf } from '../runs/tallies.ts';
import { termOf } from './conditions.ts';
import type { Group } from './groups.ts';
import { splitBy } from './groups.ts';
import type { Incident } from './incident.ts';
import { DRAWN_RUNS } from './incident.ts';
import { wordsFor } from './words.ts';

/** How many runs to each side of the last failure tell how an incident stands. */
const JUDGED_RUNS = 300;
/** Of the drawn runs, at most so many come after the last failure. */
const DRAWN_AFTER = 15;
const NAMED_JOBS = 8;
const NAMED_CELLS = 4;
/** An incident is dormant after this many of its usual intervals without a run. */
const DORMANT_INTERVALS = 5;

const inOrder = (a: Attempt, b: Attempt): number => a.run.firstSeq - b.run.firstSeq;

/** The latest failures and the passes around the last of them, with none missing between. */
function attemptsOf(
  context: Context,
  failures: Parts,
  last: Run,
  passes: ReadonlyMap<string, readonly Run[]>,
): Attempt[] {
  const attempts = lastOf(failures, JUDGED_RUNS).map((run) => ({ run, job: context.jobOf(run) }));
  for (const [job, runs] of passes) {
    const index = countBegun(runs, last.firstSeq);
    for (const run of runs.slice(Math.max(0, index - JUDGED_RUNS), index + JUDGED_RUNS))
      attempts.push({ run, job });
  }
  const lastIndex = attempts.sort(inOrder).findIndex(({ run }) => run === last);
  return attempts.slice(Math.max(0, lastIndex - JUDGED_RUNS), lastIndex + JUDGED_RUNS);
}

function countBetween(passes: Iterable<readonly Run[]>, from: number, to: number): number {
  return [...passes].reduce((sum, runs) => sum + countBegun(runs, to) - countBegun(runs, from), 0);
}

function latestTimeOf(runs: readonly Run[]): number | undefined {
  const { timed, latest } = extentOf(runs);
  return timed > 0 ? latest : undefined;
}

/** An incident as it would be with no time passed since its last run. */
export interface Judged extends Incident {
  /** How long it may go without a run before it is dormant. */
  patienceMs: number;
}

/** `endedOfJobs` has the runs with a result of each of the group's jobs. */
export function incidentOf(context: Context, group: Group, endedOfJobs: ReadonlyMap<string, Parts>): Judged {
  const { parts, condition, q, whyQ = q } = group;
  const jobs = [...endedOfJobs.keys()];
  const [first, last] = [parts[0]?.[0], parts.at(-1)?.at(-1)] as [Run, Run];
  const under = (term: string | undefined, own: Parts): Parts =>
    term ? own.map((runs) => splitBy(context, runs, term)[0]) : own;
  const passesUnder = (term: string | undefined): Map<string, Run[]> =>
    new Map(Array.from(endedOfJobs, ([job, own]) => [job, joined(under(term, own).map(passesIn))]));
  const elsewhere = condition ? [...passesUnder(`-${termOf(condition)}`).values()] : [];
  // A spec or an image that replaced the one before is a stretch of time, and any later pass ends it.
  const isSuccessor =
    /^(hash|image) /.test(condition ?? '') && countBetween(elsewhere, first.lastSeq, last.firstSeq) === 0;
  const term = condition && !isSuccessor ? termOf(condition) : undefined;
  const passes = passesUnder(term);
  const latest = [...endedOfJobs.values()].flatMap((own) => lastOf(under(term, own), 1));

  const attempts = attemptsOf(context, parts, last, passes);
  const tries = withoutOtherLegs(attempts);
  const course = courseOf(tries, condition !== undefined);
  const { total: count, inferred } = countRuns(parts);
  const isOver = course === 'recovered';
  const isSince =
    isSuccessor &&
    countBetween(elsewhere, 0, first.firstSeq) > 0 &&
    countBetween(elsewhere, last.firstSeq, Infinity) === 0;
  const { headline, reason } = wordsFor(group, jobs, { isOver, isSince });
  const retried = course === 'flaky' ? countRetried(tries) : 0;
  const passedElsewhere = countBetween(elsewhere, first.firstSeq, isOver ? last.firstSeq : Infinity);
  const notes = [
    retried > 0 && `${plural(retried, 'time')} it passed on a retry in the same pipeline`,
    !isSuccessor && passedElsewhere > 0 && `${plural(passedElsewhere, 'run')} passed elsewhere meanwhile`,
    course === 'failing' &&
      latest.every((run) => run.state === 'failed' && run.firstSeq > last.firstSeq) &&
      'later failures count in another incident',
    reason,
  ];
  const runs = attempts.map(({ run }) => run);
  const drawnUpTo = Math.min(runs.length, runs.indexOf(last) + 1 + DRAWN_AFTER);
  const times = runs.flatMap((run) => timeOfRun(run) ?? []);
  return {
    key: `${group.symptom} ${condition} ${first.firstSeq}`,
    course,
    headline,
    notes: notes.filter((note) => typeof note === 'string'),
    jobs: jobs.slice(0, NAMED_JOBS),
    jobCount: jobs.length,
    cells: [...new Set(lastOf(parts, JUDGED_RUNS).map(({ id }) => id))].slice(-NAMED_CELLS),
    count,
    total: count + countBetween(passes.values(), first.firstSeq, isOver ? last.firstSeq : Infinity),
    inferred,
    first,
    relapse: course === 'failing' ? relapseOf(tries) : undefined,
    last,
    isDormant: false,
    // Among several jobs, a change of spec says nothing.
    recent: {
      ...stripOf(runs.slice(Math.max(0, drawnUpTo - DRAWN_RUNS), drawnUpTo)),
      ...(jobs.length > 1 && { newSpecs: [] }),
    },
    q,
    whyQ,
    patienceMs:
      (DORMANT_INTERVALS * (Math.max(...times) - Math.min(...times))) / Math.max(1, times.length - 1),
    lastRunTime: latestTimeOf(latest),
  };
}
