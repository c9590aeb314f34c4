/** The rows that are not of failures: jobs that became slower, and jobs that have stopped. */

import { tookOf } from '../../../cellos/cell.ts';
import { masked } from '../../../cellos/masking.ts';
import type { JobRecord } from '../../../cellos/runs/job-record.ts';
import { isInferred, type Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/lists.ts';
import { duration, plural } from '../../../lib/words.ts';
import { placeQuery, projectQuery } from '../../query/ci-terms.ts';
import type { Test } from '../../query/record-query.ts';
import { runNumbersTerm } from '../../query/run-numbers.ts';
import { allOf, clausesOf, term } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import { passesIn, stripOf } from '../runs/tallies.ts';
import { DRAWN_RUNS, type Incident, landmarkOf, MOST_MEMBERS } from './incident.ts';
import { jobsQuery, narrowedTo } from './link.ts';
import type { Schedule } from './schedule.ts';
import { firstSlowOf, type Slowdown } from './slowdown.ts';
import { legWords, memberOf, projectWords, type Setting } from './words.ts';

function ratioWords({ wasMs, isMs }: Slowdown): string {
  const times = isMs / Math.max(1, wasMs);
  return String(Number(times.toFixed(times < 10 ? 1 : 0)));
}

const medianWords = ({ wasMs, isMs }: Slowdown): string =>
  `a median of ${duration(isMs)}, up from ${duration(wasMs)}`;

const namesOf = (jobs: readonly JobRecord[]): string[] => [...new Set(jobs.map(({ name }) => name))];

function subjectOf(jobs: readonly JobRecord[], setting: Setting): string {
  const [only, ...others] = namesOf(jobs);
  return (
    (others.length > 0 ? plural(others.length + 1, 'job') : masked(only ?? '')) + projectWords(jobs, setting)
  );
}

const PLAIN_ROW = { isDormant: false, notes: [], total: undefined, mayBeOlder: false, isMixed: false };

/** The row for slowdowns that began together. It counts, and links to, only the slow passes that `matches` accepts. */
export function slowerRow(
  context: Context,
  slowdowns: readonly Slowdown[],
  setting: Setting,
  matches: Test<Run>,
): Incident {
  const slowOf = ({ passes, onset }: Slowdown): Run[] =>
    passes
      .slice(onset)
      .map(({ run }) => run)
      .filter(matches);
  const byRatio = slowdowns.toSorted((a, b) => b.isMs / b.wasMs - a.isMs / a.wasMs);
  const members = byRatio.slice(0, MOST_MEMBERS).map((one) => ({
    ...memberOf(one.leg.job, one.leg, setting),
    words: `${ratioWords(one)} times slower: ${medianWords(one)}`,
    first: landmarkOf(firstSlowOf(one).run),
    count: slowOf(one).length,
  }));
  const [worst, mildest] = [byRatio[0], byRatio.at(-1)] as [Slowdown, Slowdown];
  const ratios = [...new Set([mildest, worst].map(ratioWords))].join(' to ');
  const slow = slowdowns.flatMap(slowOf).sort((a, b) => a.firstSeq - b.firstSeq);
  const jobs = slowdowns.map(({ leg }) => leg.job);
  const leg = slowdowns.length === 1 ? legWords(worst.leg) : '';
  const subject = `${subjectOf(jobs, setting)} ${leg}`.trim();
  const ofJobs = jobsQuery(jobs);
  const candidates = setting.fleet.filter(({ name }) => !ofJobs || jobs.some((job) => job.name === name));
  const passes = joined(candidates.map(({ runs }) => passesIn(runs)));
  const base = allOf(term('state', 'succeeded'), ofJobs);
  // The passes around the onset, however long ago that was.
  const drawn = worst.passes
    .slice(0, worst.onset + DRAWN_RUNS / 2)
    .slice(-DRAWN_RUNS)
    .map(({ run }) => run);
  const first = firstSlowOf(slowdowns[(slowdowns.length - 1) >> 1] as Slowdown).run;
  const { name, q } = memberOf(worst.leg.job, undefined, setting);
  return {
    ...PLAIN_ROW,
    key: `slower ${jobs[0]?.project.key} ${jobs[0]?.name} ${slowdowns[0] && legWords(slowdowns[0].leg)}`,
    course: 'slower',
    headline: `${subject} ${namesOf(jobs).length > 1 ? 'are' : 'is'} ${ratios} times slower${slowdowns.length > 1 ? '' : `: ${medianWords(worst)}`}`,
    members,
    memberCount: slowdowns.length,
    count: slow.length,
    inferred: slow.filter(isInferred).length,
    first: landmarkOf(first),
    last: landmarkOf(slow.at(-1) ?? first),
    recent: { ...stripOf(drawn), tooks: drawn.map((run) => tookOf(run, undefined)) },
    q: narrowedTo(context, slow, base, passes, [
      projectQuery(worst.leg.job.project),
      ...worst.leg.places.map(placeQuery),
    ]),
    why: { job: name, q: allOf(...clausesOf(q).slice(1)), from: firstSlowOf(worst).run.firstSeq },
  };
}

/** The row counts, and links to, the last run of each job. */
export function overdueRow(schedules: readonly Schedule[], setting: Setting): Incident {
  const lastOfJob = ({ job }: Schedule): Run => job.parts.at(-1)?.at(-1) as Run;
  const members = schedules.slice(0, MOST_MEMBERS).map((one) => ({
    ...memberOf(one.job.record, undefined, setting),
    words: `ran every ${duration(one.everyMs)}, and has stopped`,
    first: landmarkOf(lastOfJob(one)),
    count: 1,
  }));
  const lasts = schedules.map(lastOfJob).sort((a, b) => a.firstSeq - b.firstSeq);
  const [only, other] = schedules;
  const jobs = schedules.map(({ job }) => job.record);
  return {
    ...PLAIN_ROW,
    key: 'overdue',
    course: 'overdue',
    headline: `${subjectOf(jobs, setting)} ${namesOf(jobs).length > 1 ? 'ran on a schedule, and have stopped' : members[0]?.words}`,
    members,
    memberCount: schedules.length,
    count: lasts.length,
    inferred: 0,
    first: landmarkOf(lasts[0] as Run),
    last: landmarkOf(lasts.at(-1) as Run),
    recent: only && !other ? stripOf(only.turns) : undefined,
    q: runNumbersTerm(lasts.map(({ firstSeq }) => firstSeq)),
  };
}
