import type { Run } from '../../../cellos/runs/run.ts';
import { isWild } from '../../log/time-scale.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { cached } from '../../state/cache.ts';
import { type Context, FORMATIONS, JOBS, MOMENT } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { cellRow } from '../cells/cells.ts';
import type { Slice } from '../ordered-list.ts';
import type { RunRow } from '../runs/runs.ts';
import { type Bars, barsOf, type Grain } from './bars.ts';
import { FOLDED_LANES, type GroupName, type Lane, type LaneGroup, Layout } from './lanes.ts';

/** Past this many cells, the cells of one job share a group. */
const MOST_CELL_GROUPS = 100;
const GRAINS_IN_VIEW = 1024;
/** The time scale is extended backwards by this much, since a run may have begun before the oldest loaded event. */
const SCALE_MARGIN_MS = 86_400_000;

export type Grouping = 'formation' | 'spec';

export interface TimelineQuestion extends Slice {
  q: string;
  by: Grouping;
  /** The keys of the groups that get as many lanes as they need. */
  opened: readonly string[];
  /** The pointer or the focus is on the lanes, so they must not move. */
  isPinned: boolean;
  /** Roughly what is in view when zoomed, where bars get finer. Without an end, the view follows the present. */
  view?: { span: number; end: number | undefined };
}

export interface LaneRow extends Bars {
  group: Omit<LaneGroup, 'lanes'> & { isUnfolded: boolean };
  isFirst: boolean;
  isLast: boolean;
}

export interface Timeline {
  total: number;
  /** Matches that are not drawn, because their time is missing or comes from a wrong clock. */
  untimed: number;
  /** The span of the drawn runs. It reaches the moment shown, unless a filter leaves only runs that have ended. */
  earliest: number;
  latest: number;
  /** The moment shown, to which open runs reach. */
  now: number;
  hasFormations: boolean;
  laneCount: number;
  offset: number;
  lanes: LaneRow[];
}

function laneRow(context: Context, lane: Lane, grain: Grain): LaneRow {
  const { lanes, ...group } = lane.group;
  return {
    ...barsOf(context, lane, lane.version, grain),
    group: { ...group, isUnfolded: lanes.length > FOLDED_LANES },
    isFirst: lane === lanes[0],
    isLast: lane === lanes.at(-1),
  };
}

function grouper(context: Context, by: Grouping, hasManyCells: boolean): (run: Run) => GroupName {
  if (by === 'spec')
    return ({ specId }) => ({ kind: 'spec', key: specId ?? '', name: specId ?? 'No spec known' });
  return (run) => {
    const formation = context.formationsOf(run).at(-1);
    if (formation) return { kind: 'formation', key: formation.id, name: formation.name };
    // In a pipeline, a job's attempts belong together, whatever their cells are called.
    const isByJob = hasManyCells || run.stated.pipeline !== undefined;
    const job = isByJob ? context.jobOf(run) : (context.leadingJobOf(run) ?? run.id);
    return { kind: job === run.id ? 'cell' : 'job', key: job, name: job };
  };
}

const layoutOf = cached(
  (context, _: Store, _q: string, by: Grouping, opened: readonly string[], hasManyCells: boolean) => {
    context.dependOn(MOMENT);
    context.dependOn(FORMATIONS);
    context.dependOn(JOBS);
    return new Layout(grouper(context, by, hasManyCells), opened);
  },
);

/** The grain of a timeline that spans `whole` ms. It is rounded, so that bars stay cached as the present moves on. */
function grainOf(whole: number, latest: number, view: TimelineQuestion['view']): Grain {
  const coarse = 2 ** Math.floor(Math.log2(Math.max(1, whole) / GRAINS_IN_VIEW));
  if (!view) return [coarse, 0, 0, coarse];
  const { span, end = Math.ceil(latest / span) * span } = view;
  return [span / GRAINS_IN_VIEW / 2, end - 3 * span, end + span, coarse];
}

export function timeline(context: Context, question: TimelineQuestion): Timeline {
  const parts = findAllRuns(context, question.q);
  const { from, to } = context.timeScale;
  const scale = { from: from - SCALE_MARGIN_MS, to };
  const hasManyCells = context.store.cellStates.countsAt(context).total > MOST_CELL_GROUPS;
  const layout = layoutOf(context, context.store, question.q, question.by, question.opened, hasManyCells);
  layout.update(parts, question.isPinned, (time) => !isWild(time, scale));
  const { lanes } = layout;
  const extent = layout.extent();
  const now = context.now ?? (lanes.length > 0 ? extent.latest : 0);
  const earliest = lanes.length > 0 ? extent.earliest : now;
  const endsEarlier = question.q !== '' && lanes.length > 0 && !extent.hasOpenRun;
  // A supervisor's clock may be ahead of the server's.
  const latest = endsEarlier ? extent.latest : Math.max(now, extent.latest);
  const grain = grainOf(latest - earliest, latest, question.view);
  const offset = Math.max(0, Math.min(question.offset, lanes.length - question.limit));
  return {
    total: parts.reduce((sum, { length }) => sum + length, 0),
    untimed: extent.untimed,
    earliest,
    latest,
    now,
    hasFormations: context.store.formations.entries.size > 0,
    laneCount: lanes.length,
    offset,
    lanes: lanes.slice(offset, offset + question.limit).map((lane) => laneRow(context, lane, grain)),
  };
}

/** The run that begins with this event. */
export function runRow(context: Context, { seq }: { seq: number }): RunRow | null {
  const { cells } = context.store;
  const found = seq <= (context.at ?? seq) ? cells.runBeginningAt(seq) : undefined;
  return found ? cellRow(context, cells.runOf(found.entry, found.record, context)) : null;
}
