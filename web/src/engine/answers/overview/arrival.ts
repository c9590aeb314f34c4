import { verdictOf } from '../../../cellos/signatures/checks.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { type EventRef, type Segment, seqAt, timeAt } from '../../log/segment.ts';
import { isWild } from '../../log/time-scale.ts';
import type { Context } from '../../state/context.ts';

// A forger chooses an event's time, but not its `seq`. So a finding about trust is dated by its event's
// arrival: as the console saw it, or else as the times of the events before it imply.

/** Honest hosts' clocks and deliveries differ by less than this. */
const SLACK_MS = 60_000;

interface Witness {
  seq: number;
  time: number;
}

const latestRowOf = weakMemo(({ times }: Segment): number =>
  times.reduce(
    (latest, time, row) => ((times[latest] as number) > time || Number.isNaN(time) ? latest : row),
    0,
  ),
);

/** The latest-dated event with a credible time. The search stops past `seq` `upTo`, or at a time >= `until`. */
function lastWitness(context: Context, upTo: number, until: number): Witness {
  const { timeScale, store } = context;
  const { checks } = store;
  const witnessAt = (ref: EventRef): Witness | undefined => {
    const time = timeAt(ref);
    if (time === undefined || isWild(time, timeScale) || verdictOf(checks.at(ref)) === 'mismatch')
      return undefined;
    return { seq: seqAt(ref), time };
  };
  let last: Witness = { seq: 0, time: -Infinity };
  for (const segment of store.log.segments()) {
    const latestRow = latestRowOf(segment);
    const latest = witnessAt({ segment, row: latestRow });
    const isAllBefore = latest && latest.time < until && segment.lastSeq <= upTo;
    for (const row of isAllBefore ? [latestRow] : segment.seqs.keys()) {
      const witness = witnessAt({ segment, row });
      if (seqAt({ segment, row }) > upTo || (witness && witness.time >= until)) return last;
      if (witness && witness.time >= last.time) last = witness;
    }
  }
  return last;
}

/** The last `seq` that surely arrived before `time`, or 0. */
export function lastArrivalBefore(context: Context, time: number): number {
  const { before, since } = context.store.arrivals.around(time);
  const upTo = Math.min(context.at ?? Infinity, since - 1);
  return time === -Infinity ? 0 : Math.max(Math.min(before, upTo), lastWitness(context, upTo, time).seq);
}

/** An event's claimed time if that is plausible, and otherwise the earliest at which it can have arrived. */
export function arrivalOf(context: Context, seq: number, claimed: number | undefined): number | undefined {
  const earliest = context.store.arrivals.timeOf(seq) ?? lastWitness(context, seq - 1, Infinity).time;
  const isPossible =
    claimed !== undefined && claimed >= earliest - SLACK_MS && !isWild(claimed, context.timeScale);
  return isPossible ? claimed : Number.isFinite(earliest) ? earliest : undefined;
}
