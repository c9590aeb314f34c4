import type { Bout, Failure, JobRecord } from '../../../cellos/runs/job-record.ts';
import type { Place } from '../../../cellos/runs/places.ts';
import { type Run, timeOfRun } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/lists.ts';
import { countBegun } from '../runs/tallies.ts';
import { siteOf } from './by-place.ts';
import { hasCalmed } from './flaky.ts';
import { byBout, countBefore, type Group, hasJustBroken, jobsOf, stands } from './group.ts';
import type { Course } from './incident.ts';
import { firstOf } from './together.ts';

/** The state of a group of failures, and the failures that bound it. */
export interface Assessment {
  group: Group;
  course: Course;
  isDormant: boolean;
  /** The same as `first`, unless a shared reason came back after a recovery: then the relapse's first failure. */
  onset: Failure;
  first: Failure;
  last: Failure;
}

// A place that is not mended counts as unused once the number of its jobs' runs since its last failure, in any place,
// exceeds both `LEAST_RUNS_SINCE` and `TIMES_THE_USUAL_WAIT` times the mean number of runs between its failures.
const [LEAST_RUNS_SINCE, TIMES_THE_USUAL_WAIT] = [10, 8];
/** A place that fails only some runs has recovered once its streak of passes would be this unlikely by chance. */
const CHANCE_OF_CALM = 0.05;

/** A reason has relapsed if its failures were mended, and over this many results of a leg came before it returned. */
const LONG_CALM = 5;

const timeOf = ({ run }: Failure): number => timeOfRun(run) ?? 0;
const isEarlier = (a: Failure, b: Failure): boolean =>
  a.run.stated.pipeline !== undefined && a.result.order !== b.result.order
    ? a.result.order < b.result.order
    : timeOf(a) < timeOf(b);

export const earliestOf = (failures: readonly Failure[]): Failure =>
  failures.reduce((best, next) => (isEarlier(next, best) ? next : best));

/** Whether a place is still bad, unused or mended. Only passes there mend it: its jobs passed elsewhere all along. */
function placeStanding(
  { failures }: Group,
  place: Place,
  { first, last }: Pick<Assessment, 'first' | 'last'>,
): 'bad' | 'unused' | 'mended' {
  const jobs = jobsOf(failures);
  const countAfter = (seq: number, runsOf: (job: JobRecord) => readonly Run[]): number =>
    jobs.reduce((sum, job) => sum + runsOf(job).length - countBegun(runsOf(job), seq), 0);
  const passesThere = (job: JobRecord): readonly Run[] => siteOf(job, place).passes;
  const passesSince = countAfter(last.run.seq, passesThere);
  const passesDuring = countAfter(first.run.firstSeq, passesThere) - passesSince;
  const passRate = passesDuring / (passesDuring + failures.length);
  if (passesSince > 0 && passRate ** passesSince < CHANCE_OF_CALM) return 'mended';
  const runsSince = countAfter(last.run.seq, ({ runs }) => runs);
  const usualWait = (countAfter(first.run.firstSeq, ({ runs }) => runs) - runsSince) / failures.length;
  return runsSince > Math.max(LEAST_RUNS_SINCE, TIMES_THE_USUAL_WAIT * usualWait) ? 'unused' : 'bad';
}

/** The first failure of the latest relapse (see `LONG_CALM`), or the first of all if there was no relapse. */
function onsetOf(failures: readonly Failure[]): Failure {
  const spells = byBout(failures).sort((a, b) => firstOf(a).result.order - firstOf(b).result.order);
  let [onset, mendedAt] = [0, Infinity];
  for (const [index, spell] of spells.entries()) {
    const { bout, result } = firstOf(spell);
    const { results } = bout.track.leg;
    if (countBefore(results, result.order) - countBefore(results, mendedAt) > LONG_CALM) onset = index;
    const end = spell.some(stands) ? Infinity : (spell.at(-1) as Failure).result.order;
    mendedAt = index === 0 ? end : Math.max(mendedAt, end);
  }
  return earliestOf(joined(spells.slice(onset)));
}

/** Decides a group's state. `stopped` has the unmended bouts whose jobs no longer run on that branch. */
export function assess(group: Group, stopped: ReadonlySet<Bout>): Assessment {
  const { kind, failures, place } = group;
  const first = earliestOf(failures);
  const last = failures.reduce((best, next) => (timeOf(next) >= timeOf(best) ? next : best));
  const assessment = { group, first, last, onset: first, isDormant: false };
  if (kind === 'branch') return { ...assessment, course: 'branch' };
  const standing = failures.filter(stands);
  const isUnused = standing.length > 0 && standing.every(({ bout }) => stopped.has(bout));
  if (kind === 'flaky') return { ...assessment, course: hasCalmed(failures) ? 'recovered' : 'flaky' };

  const there = place && placeStanding(group, place, assessment);
  if (standing.length === 0 && (there ?? 'mended') === 'mended')
    return { ...assessment, course: 'recovered' };
  const isNew = !place && kind !== 'outage' && failures.every((one) => stands(one) && hasJustBroken(one));
  const isDormant = isUnused || (standing.length === 0 && there === 'unused');
  const onset = kind === 'shared' && !place ? onsetOf(failures) : first;
  return { ...assessment, onset, isDormant, course: isNew && !isDormant ? 'new' : 'failing' };
}
