import { CAUSES, type Cause } from '../../../cellos/causes.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import { failsItsRun, Step } from '../../../cellos/runs/steps.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { type EventRef, type Segment, seqAt, timeAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import { arrivalOf } from './arrival.ts';

/** The events with one cause that does not show in a run's or a formation's state. */
export interface Finding {
  cause: Cause;
  count: number;
  since: number | undefined;
  firstSeq: number;
  latest: { seq: number; time: number | undefined };
  /** Some were stored twice, and count once. */
  hasCopies: boolean;
}

type Findings = Map<Cause, Finding>;

function add(findings: Findings, later: Finding): void {
  const sum = findings.get(later.cause);
  if (!sum) {
    findings.set(later.cause, { ...later });
    return;
  }
  sum.count += later.count;
  sum.firstSeq = Math.min(sum.firstSeq, later.firstSeq);
  sum.hasCopies ||= later.hasCopies;
  if (later.since !== undefined) sum.since = Math.min(sum.since ?? later.since, later.since);
  if (later.count > 0 && later.latest.seq > sum.latest.seq) sum.latest = later.latest;
}

function findingAt(ref: EventRef, cause: Cause): Finding {
  const [seq, time] = [seqAt(ref), timeAt(ref)];
  const isCopy = ref.segment.copies.has(ref.row);
  return {
    cause,
    count: Number(!isCopy),
    since: time,
    firstSeq: seq,
    latest: { seq: isCopy ? 0 : seq, time },
    hasCopies: isCopy,
  };
}

interface Digest {
  each: { finding: Finding; mark: RunMark | undefined }[];
  /** Findings that are no part of a run's failure, summed by cause. `ofFailures` lists the others. */
  sums: Finding[];
  ofFailures: Digest['each'];
  earliest: number;
  latest: number;
}

const digestOf = weakMemo((segment: Segment): Digest => {
  const each = [...segment.causes].flatMap(([row, causes]) =>
    causes
      .filter((cause) => CAUSES[cause].noun)
      .map((cause) => {
        const mark = segment.marks[row];
        const isOfFailure = mark && failsItsRun(mark.step) && (cause === 'export' || cause === 'identity');
        return { finding: findingAt({ segment, row }, cause), mark: isOfFailure ? mark : undefined };
      }),
  );
  const sums: Findings = new Map();
  for (const { finding, mark } of each) if (!mark) add(sums, finding);
  const times = each.map(({ finding }) => finding.since ?? Infinity);
  return {
    each,
    sums: [...sums.values()],
    ofFailures: each.filter(({ mark }) => mark),
    earliest: Math.min(...times),
    latest: Math.max(...times),
  };
});

/** An event that failed its run is already shown in that run's incident, and needs no finding too. */
const isInAnIncident = (mark: RunMark | undefined, at: number): boolean =>
  mark?.run !== undefined && mark.run.upTo(at).destroyed?.facts.outcome !== 'succeeded';

function byArrival(context: Context, finding: Finding): Finding {
  const first = context.store.log.find(finding.firstSeq);
  return { ...finding, since: arrivalOf(context, finding.firstSeq, first && timeAt(first)) };
}

/**
 * The findings since `from`, the most frequent first. An event with no time is in every range. Findings about
 * trust go by `seq` instead, and are those past `after`.
 */
export function findingsSince(context: Context, from: number, after: number): Finding[] {
  const { store, at = Infinity } = context;
  const findings: Findings = new Map();
  const isInRange = ({ cause, firstSeq, since = from }: Finding): boolean =>
    firstSeq <= at && (CAUSES[cause].isOfTrust ? firstSeq > after : since >= from);
  for (const segment of store.log.segments()) {
    const { each, sums, ofFailures, earliest, latest } = digestOf(segment);
    if (segment.firstSeq > at || (latest < from && segment.lastSeq <= after)) continue;
    const isWhole = earliest >= from && segment.firstSeq > after && segment.lastSeq <= at;
    for (const sum of isWhole ? sums : []) add(findings, sum);
    for (const { finding, mark } of isWhole ? ofFailures : each)
      if (isInRange(finding) && !isInAnIncident(mark, at)) add(findings, finding);
  }
  for (const seq of store.unrevoked.between(0, at)) {
    const ref = store.log.find(seq);
    const isTold = ref?.segment.marks[ref.row]?.run?.upTo(at).has(Step.revokeFailed);
    if (ref && !isTold && (timeAt(ref) ?? from) >= from) add(findings, findingAt(ref, 'unrevoked'));
  }
  return [...findings.values()]
    .filter(({ count }) => count > 0)
    .map((finding) => (CAUSES[finding.cause].isOfTrust ? byArrival(context, finding) : finding))
    .sort((a, b) => b.count - a.count || (a.cause < b.cause ? -1 : 1));
}
