/** Do the failures share a reason? */

import type { Failure, JobRecord } from '../../../cellos/runs/job-record.ts';
import { reasonPatternOf } from '../../../cellos/runs/reasons.ts';
import { groupedBy } from '../../../lib/push-to.ts';
import type { Group } from './group.ts';
import { jobOfFailure, jobsOf, symptomOf } from './group.ts';

const seqOf = ({ run }: Failure): number => run.lastSeq;

/** The failures of one set-up fault, and the stretch of the stream in which it may have lasted. */
interface Outage {
  failures: Failure[];
  jobs: Set<JobRecord>;
  from: number;
  to: number;
}

function outageOf(failures: Failure[]): Outage {
  const seqs = Float64Array.from(failures, seqOf).sort();
  const [first = 0, last = 0] = [seqs[0], seqs.at(-1)];
  const margin = Math.ceil((last - first) / 4);
  return { failures, jobs: new Set(jobsOf(failures)), from: first - margin, to: last + margin };
}

/** A run that never started and lost its reason joins the one set-up fault of its time, or else its job's. */
function joinLostReasons(byReason: readonly Failure[][], lost: readonly Failure[]): void {
  if (lost.length === 0) return;
  const outages = byReason.filter(([first]) => first?.run.startedAt === undefined).map(outageOf);
  for (const failure of lost) {
    const then = outages.filter(({ from, to }) => from <= seqOf(failure) && seqOf(failure) <= to);
    const ofItsJob = then.filter(({ jobs }) => jobs.has(jobOfFailure(failure)));
    const [only, rival] = ofItsJob.length > 0 ? ofItsJob : then.filter(({ jobs }) => jobs.size > 1);
    if (!rival) only?.failures.push(failure);
  }
  for (const { failures } of outages)
    failures.sort((a, b) => a.result.order - b.result.order || seqOf(a) - seqOf(b));
}

/** One group for each reason. A reason that only one topic branch gave is that branch's own. */
export function groupsByReason(failures: readonly Failure[]): Group[] {
  const withReason = groupedBy(failures, ({ run }) => (reasonPatternOf(run) ? symptomOf(run) : undefined));
  const byReason = [...withReason.values()];
  joinLostReasons(
    byReason,
    failures.filter(({ run }) => run.cause === 'setup'),
  );
  const isOneTopics = (own: readonly Failure[]): boolean =>
    own.every(({ bout: { track } }) => !track.isTrunk && track.branch === own[0]?.bout.track.branch);
  return byReason.filter((own) => !isOneTopics(own)).map((own) => ({ kind: 'shared', failures: own }));
}
