import type { Log } from '../log/log.ts';
import { type SeqRange, sizeOf } from '../log/ranges.ts';
import { BEFORE_CELLOS, isWild, type TimeScale, timeScaleOf } from '../log/time-scale.ts';
import type { HistoryReader, Reading, Sample } from '../sync/history-reader.ts';

// Times come from many clocks, and only roughly follow the stream's order.

/** Events read in one step of the bisection: several runs' worth, so that one host's wrong clock does not decide. */
const SAMPLE = 64;
const SKEW_MS = 3_600_000;

/** Finds the `seq` that leaves the fewest events on the wrong side of a time. Takes events in order. */
class Split {
  seq: number;
  readonly #time: number;
  #score = 0;
  #best = 0;

  constructor(time: number, before: number) {
    this.#time = time;
    this.seq = before;
  }

  add(seq: number, time: number): void {
    this.#score += time <= this.#time ? 1 : -1;
    if (this.#score < this.#best) return;
    this.#best = this.#score;
    this.seq = seq;
  }
}

/** The `seq` that best splits the loaded events into those up to `time` and those after it. 0 if all are after it. */
export function locateLoaded(log: Log, time: number, now: number): number {
  const scale = timeScaleOf(log, now);
  const split = new Split(time, 0);
  for (const { seqs, times } of log.segments()) {
    times.forEach((own, row) => {
      if (!Number.isNaN(own) && !isWild(own, scale)) split.add(seqs[row] as number, own);
    });
  }
  return split.seq;
}

function timesOf(events: readonly Sample[], { from, to }: TimeScale): Sample[] {
  return events.filter(({ time }) => time >= from - SKEW_MS && time <= to + SKEW_MS);
}

function medianOf(sample: readonly Sample[]): number | undefined {
  return sample.map(({ time }) => time).sort((a, b) => a - b)[sample.length >> 1];
}

/** The time of the first event whose time is plausible and not past the median, which skips clocks that run ahead. */
export function startOf(events: readonly Sample[], now: number): number | undefined {
  const sample = timesOf(events, { from: BEFORE_CELLOS, to: now });
  const median = medianOf(sample) ?? 0;
  return sample.find(({ time }) => time <= median)?.time;
}

/** Ranges to try in one step of the bisection, until one has usable times: the middle, then towards both ends. */
function* probesIn({ from, to }: SeqRange, size: number): Generator<SeqRange> {
  const room = to - from + 1 - size;
  const probeAt = (offset: number): SeqRange => ({ from: from + offset, to: from + offset + size - 1 });
  yield probeAt(Math.floor(room / 2));
  for (let offset = Math.floor(room / 4); offset >= size; offset = Math.floor(offset / 2)) {
    yield probeAt(offset);
    yield probeAt(room - offset);
  }
}

/** Bisects the server's stream for the `seq` of the last event up to `time`. `within.from - 1` if there is none. */
export async function locateOnServer(
  reader: HistoryReader,
  time: number,
  within: SeqRange,
  now: number,
  reading: Reading,
): Promise<number> {
  const range = { ...within };
  const believable = { from: BEFORE_CELLOS, to: now };
  const size = Math.min(SAMPLE, Math.floor(reader.pageSize / 3));
  const narrow = async (): Promise<boolean> => {
    for (const probe of probesIn(range, size)) {
      const median = medianOf(timesOf(await reader.sample(probe, reading), believable));
      if (median === undefined) continue;
      if (median <= time) [range.from, believable.from] = [probe.from, median];
      else [range.to, believable.to] = [probe.to, median];
      return true;
    }
    return false;
  };
  while (range.to - range.from >= reader.pageSize) if (!(await narrow())) break;

  // If the bisection stopped early, the middle has no usable times, so only a page at each end is read.
  const top = Math.max(range.from + reader.pageSize, range.to - reader.pageSize + 1);
  const ends = [
    { from: range.from, to: Math.min(range.to, range.from + reader.pageSize - 1) },
    { from: top, to: range.to },
  ];
  const split = new Split(time, range.from - 1);
  for (const end of ends.filter(sizeOf)) {
    for (const event of timesOf(await reader.sample(end, reading), believable))
      split.add(event.seq, event.time);
  }
  return split.seq;
}
