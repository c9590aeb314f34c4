import { stateRank } from '../../../cellos/cell.ts';
import { clip, duration } from '../../../lib/words.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Lane, TimedRun } from './lanes.ts';

/** A lane's bars by column, since typed arrays cross to the page far faster than an object for each bar. */
export interface Bars {
  /** The `firstSeq` of each bar's first run. */
  keys: Float64Array;
  froms: Float64Array;
  /** Infinity for an open run. */
  tos: Float64Array;
  /** Indexes into CELL_STATES. */
  states: Uint8Array;
  /** How many runs each bar stands for. */
  counts: Uint32Array;
  labels: string[];
}

/**
 * The resolution in milliseconds: short runs of one state that are closer than this merge into one bar. It is `fine`
 * between `from` and `to`, around the view, and `coarse` outside, which a pan or zoom shows until the next answer.
 */
export type Grain = readonly [fine: number, from: number, to: number, coarse: number];

interface Bar extends TimedRun {
  count: number;
}

const LONGEST_LABEL = 48;
/** In a lane with at most this many runs, every run is a bar of its own, which the keyboard can reach. */
const FEW_RUNS = 500;
/** Bars are cached in batches of this many runs. At 120,000 runs, that answers a new event in a third of the time. */
const RUNS_PER_BATCH = 1024;

function merged(runs: readonly TimedRun[], [fine, viewFrom, viewTo, coarse]: Grain): Bar[] {
  const bars: Bar[] = [];
  const lastByState = new Map<string, Bar>();
  for (const { run, from, to } of runs) {
    const reach = to >= viewFrom && from <= viewTo ? fine : coarse;
    const last = lastByState.get(run.state);
    if (last && from >= last.from && from - last.to < reach && to - from < 4 * reach) {
      last.to = Math.max(last.to, to);
      last.count++;
      continue;
    }
    const bar = { run, from, to, count: 1 };
    bars.push(bar);
    // A run that is wide enough to be seen is not merged with later ones.
    if (to - from < 4 * reach) lastByState.set(run.state, bar);
    else lastByState.delete(run.state);
  }
  return bars;
}

/** The cache key is the batch's last run, which is replaced whenever an earlier run changes. */
const batchOf = cached((_, __: TimedRun, lane: Lane, start: number, grain: Grain) =>
  merged(lane.runs.slice(start, start + RUNS_PER_BATCH), grain),
);

function barsIn(context: Context, lane: Lane, grain: Grain): Bar[] {
  const { runs } = lane;
  if (runs.length <= FEW_RUNS) return runs.map((timed) => ({ ...timed, count: 1 }));
  const all: Bar[] = [];
  for (let start = 0; start < runs.length; start += RUNS_PER_BATCH) {
    const last = runs[Math.min(runs.length, start + RUNS_PER_BATCH) - 1] as TimedRun;
    all.push(...batchOf(context, last, lane, start, grain));
  }
  return all;
}

/** A lane is mutated in place, so `_version` is part of the cache key. */
export const barsOf = cached((context, lane: Lane, _version: number, grain: Grain): Bars => {
  const all = barsIn(context, lane, grain);
  const { kind } = lane.group;
  const isOnePipeline = all.every(({ run }) => run.stated.pipeline === all[0]?.run.stated.pipeline);
  // A label shows only what the lane's name does not.
  const labels = all.map(({ run: { id, stated, endedAt }, from, to, count }) => {
    if (kind === 'cell' || count > 1) return '';
    if (kind !== 'job' || !stated.pipeline) return clip(id, LONGEST_LABEL);
    if (!isOnePipeline) return clip(stated.pipeline, LONGEST_LABEL);
    return endedAt === undefined || to === Infinity ? '' : duration(to - from);
  });
  return {
    keys: new Float64Array(all.map(({ run }) => run.firstSeq)),
    froms: new Float64Array(all.map(({ from }) => from)),
    tos: new Float64Array(all.map(({ to }) => to)),
    states: new Uint8Array(all.map(({ run }) => stateRank(run.state))),
    counts: new Uint32Array(all.map(({ count }) => count)),
    labels,
  };
});
