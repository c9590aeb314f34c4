import { CAUSES, type Cause } from '../../../cellos/causes.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import { failsItsRun, Step } from '../../../cellos/runs/steps.ts';
import { groupedBy, joined } from '../../../lib/lists.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { type EventRef, type Segment, seqAt, timeAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import { arrivalOf } from './arrival.ts';

/** A summary of the events that report one kind of problem which does not show in a run's or formation's state. */
export interface Finding {
  cause: Cause;
  count: number;
  since: number | undefined;
  latest: { seq: number; time: number | undefined };
  /** Some were stored twice, and count once. */
  hasCopies: boolean;
}

/** One event with such a cause. `mark` is set if the event may also have failed its run. */
interface Occurrence {
  cause: Cause;
  seq: number;
  time: number | undefined;
  isCopy: boolean;
  mark: RunMark | undefined;
}

function occurrenceAt(ref: EventRef, cause: Cause): Occurrence {
  const { copies, marks } = ref.segment;
  const mark = cause === 'export' || cause === 'identity' ? marks[ref.row] : undefined;
  const ofFailure = mark && failsItsRun(mark.step) ? mark : undefined;
  return { cause, seq: seqAt(ref), time: timeAt(ref), isCopy: copies.has(ref.row), mark: ofFailure };
}

const occurrencesIn = weakMemo((segment: Segment): Occurrence[] =>
  [...segment.causes].flatMap(([row, causes]) =>
    causes.filter((cause) => CAUSES[cause].noun).map((cause) => occurrenceAt({ segment, row }, cause)),
  ),
);

/** An event that failed its run is already shown in that run's incident, and needs no finding too. */
const isInAnIncident = (mark: RunMark | undefined, at: number): boolean =>
  mark?.run !== undefined && mark.run.upTo(at).destroyed?.facts.outcome !== 'succeeded';

/** The finding for the occurrences of one cause, which are in `seq` order. Undefined if they are all copies. */
function findingOf(context: Context, all: readonly Occurrence[]): Finding | undefined {
  const originals = all.filter(({ isCopy }) => !isCopy);
  const [first, latest] = [all[0], originals.at(-1)];
  if (!first || !latest) return undefined;
  const earliest = all.reduce((least, { time = Infinity }) => Math.min(least, time), Infinity);
  const since = Number.isFinite(earliest) ? earliest : undefined;
  return {
    cause: first.cause,
    count: originals.length,
    since: CAUSES[first.cause].isOfTrust ? arrivalOf(context, first.seq, first.time) : since,
    latest: { seq: latest.seq, time: latest.time },
    hasCopies: originals.length < all.length,
  };
}

/**
 * The findings since the time `from`, the most frequent first. An event with no time is in every range. An event that
 * may be forged (`isOfTrust`) counts if its `seq` is past `after`, whatever its time.
 */
export function findingsSince(context: Context, from: number, after: number): Finding[] {
  const { store, at = Infinity } = context;
  const unrevoked = store.unrevoked.between(0, at).flatMap((seq) => {
    const ref = store.log.find(seq);
    const isTold = ref?.segment.marks[ref.row]?.run?.upTo(at).has(Step.revokeFailed);
    return ref && !isTold ? occurrenceAt(ref, 'unrevoked') : [];
  });
  const isShown = ({ cause, seq, time = from, mark }: Occurrence): boolean =>
    seq <= at && (CAUSES[cause].isOfTrust ? seq > after : time >= from) && !isInAnIncident(mark, at);
  const shown = joined([...store.log.segments().map(occurrencesIn), unrevoked]).filter(isShown);
  return [...groupedBy(shown, ({ cause }) => cause).values()]
    .flatMap((all) => findingOf(context, all) ?? [])
    .sort((a, b) => b.count - a.count || (a.cause < b.cause ? -1 : 1));
}
