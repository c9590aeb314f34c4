import { weakMemo } from '../../lib/memo.ts';
import type { Log } from './log.ts';
import type { Segment } from './segment.ts';

/** From the earliest believable time to the latest. With no such time, `from` is greater than `to`. */
export interface TimeScale {
  from: number;
  to: number;
}

/** Events whose times lie close together. */
interface Cluster extends TimeScale {
  count: number;
  firstSeq: number;
  lastSeq: number;
}

const HOUR = 3_600_000;
/** How long a fleet can plausibly go without an event: a little over the 90 days that the server keeps. */
export const LONGEST_SILENCE = 100 * 24 * HOUR;
/** An earlier time comes from an unset clock, which starts in 1970 or 2000. */
export const BEFORE_CELLOS = Date.UTC(2020, 0);

function joined(a: Cluster | undefined, b: Cluster): Cluster {
  if (!a) return b;
  return {
    from: Math.min(a.from, b.from),
    to: Math.max(a.to, b.to),
    count: a.count + b.count,
    firstSeq: Math.min(a.firstSeq, b.firstSeq),
    lastSeq: Math.max(a.lastSeq, b.lastSeq),
  };
}

const hoursOf = weakMemo(({ times, seqs }: Segment): Map<number, Cluster> => {
  const hours = new Map<number, Cluster>();
  times.forEach((time, row) => {
    const [hour, seq] = [Math.floor(time / HOUR), seqs[row] as number];
    const own = { from: time, to: time, count: 1, firstSeq: seq, lastSeq: seq };
    if (!Number.isNaN(hour)) hours.set(hour, joined(hours.get(hour), own));
  });
  return hours;
});

const countOf = (clusters: readonly Cluster[]): number => clusters.reduce((sum, { count }) => sum + count, 0);

function middleOf(hours: readonly Cluster[], now: number): Cluster | undefined {
  const possible = hours.filter(({ from }) => from > BEFORE_CELLOS && from < now + HOUR);
  const candidates = possible.length > 0 ? possible : hours;
  let rest = countOf(candidates) / 2;
  for (const cluster of candidates) {
    rest -= cluster.count;
    if (rest < 0) return cluster;
  }
  return undefined;
}

/**
 * The span of `hours`, less the outliers that wrong clocks give. It starts at the median event's hour, and grows
 * outwards on each side for as long as `belongs` accepts the gap to the next hour.
 */
function scaleOf(hours: readonly Cluster[], now: number): TimeScale {
  let kept = middleOf(hours, now);
  if (!kept) return { from: Infinity, to: -Infinity };
  const many = countOf(hours) / 4;
  const middle = hours.indexOf(kept);
  // Each side is ordered so that `pop` gives the hour nearest to the middle.
  const sides = [hours.slice(0, middle), hours.slice(middle + 1).reverse()];
  const belongs = (next: Cluster, side: readonly Cluster[], scale: Cluster): boolean => {
    const silence = Math.max(scale.from - next.to, next.from - scale.to);
    if (next.from > now + HOUR && scale.from <= now + HOUR) return silence <= HOUR;
    if (silence <= Math.max(HOUR, scale.to - scale.from)) return true;
    const isInOrder = next.to < scale.from ? next.lastSeq < scale.firstSeq : next.firstSeq > scale.lastSeq;
    return silence <= LONGEST_SILENCE && (isInOrder || countOf(side) > many);
  };
  for (let before = 0; kept.count > before; ) {
    before = kept.count;
    for (const side of sides) {
      for (let next = side.at(-1); next && belongs(next, side, kept); next = side.at(-1)) {
        kept = joined(kept, next);
        side.pop();
      }
    }
  }
  return { from: kept.from, to: kept.to };
}

/** The times that a chart of this log should span. `now` is the present, by the server's clock if known. */
export function timeScaleOf(log: Log, now: number): TimeScale {
  const hours = new Map<number, Cluster>();
  for (const segment of log.segments())
    for (const [hour, cluster] of hoursOf(segment)) hours.set(hour, joined(hours.get(hour), cluster));
  const inOrder = [...hours.values()].sort((a, b) => a.from - b.from);
  return scaleOf(inOrder, now);
}

/** Whether a loaded event's time comes from a wrong clock. A missing time (NaN) is not wild. */
export function isWild(time: number, { from, to }: TimeScale): boolean {
  return time < from || time > to;
}
