import { type Cell, stateRank } from '../../cellos/cell.ts';
import { clip } from '../../cellos/words.ts';
import { cellFields } from '../query/fleet-fields.ts';
import { parseQuery } from '../query/parse.ts';
import { compileRecordQuery } from '../query/record-query.ts';
import { remembered } from '../query/scans.ts';
import type { Store } from '../state/store.ts';
import { type CellRow, cellRow } from './cells.ts';
import { type OrProblem, orProblem, type Scene, type Slice } from './scene.ts';
import {
  FOLDED_LANES,
  type Group,
  type GroupName,
  type Lane,
  type Layout,
  layOut,
} from './timeline-lanes.ts';
import { type Selection, selectRuns } from './timeline-runs.ts';

const MOST_RUNS = 20_000;
const LONGEST_LABEL = 48;
const CLOCK_STEP_MS = 2000;

export type Grouping = 'formation' | 'spec';

export interface TimelineQuestion extends Slice {
  q: string;
  by: Grouping;
  /** The keys of the groups that get as many lanes as they need. */
  opened: readonly string[];
  /** The reader is on the lanes, so they must not move. */
  isHeld: boolean;
  /** The key of a run to tell all about. */
  picked?: number;
}

/** A lane's runs by column, which crosses to the page far faster than an object for each. */
export interface Bars {
  keys: Float64Array;
  froms: Float64Array;
  /** Infinity for an open run. */
  tos: Float64Array;
  /** Indexes into CELL_STATES. Any run with a cause of failure counts as failed. */
  states: Uint8Array;
  /** The cells' names end to end, and where each one ends. */
  labels: string;
  labelEnds: Uint32Array;
}

export interface LaneRow extends Bars {
  group: Omit<Group, 'lanes'> & { isUnfolded: boolean };
  isFirst: boolean;
  isLast: boolean;
}

export interface Timeline extends Omit<Selection, 'runs'> {
  drawn: number;
  /** The span of the drawn runs and the moment shown. */
  earliest: number;
  latest: number;
  /** The moment shown, to which open runs reach. */
  now: number;
  laneCount: number;
  offset: number;
  lanes: LaneRow[];
  picked: (CellRow & { key: number }) | undefined;
}

const barsOf = remembered(({ runs }: Lane): Bars => {
  const labels = runs.map(({ cell }) => clip(cell.id, LONGEST_LABEL));
  let end = 0;
  return {
    keys: new Float64Array(runs.map(({ key }) => key)),
    froms: new Float64Array(runs.map(({ from }) => from)),
    tos: new Float64Array(runs.map(({ to }) => to)),
    states: new Uint8Array(runs.map(({ cell }) => stateRank(cell.cause ? 'failed' : cell.state))),
    labels: labels.join(''),
    labelEnds: new Uint32Array(labels.map(({ length }) => (end += length))),
  };
});

function laneRow(lane: Lane): LaneRow {
  const { lanes, ...group } = lane.group;
  return {
    ...barsOf(lane),
    group: { ...group, isUnfolded: lanes.length > FOLDED_LANES },
    isFirst: lane === lanes[0],
    isLast: lane === lanes.at(-1),
  };
}

function grouper({ store, at }: Scene, by: Grouping): (cell: Cell) => GroupName {
  if (by === 'spec') return ({ specId }) => ({ key: specId ?? '', name: specId ?? 'No spec known' });
  return (cell) => {
    const formation = store.formations.naming(cell, at).at(-1);
    return { key: formation?.id ?? '', name: formation?.name ?? 'No known formation' };
  };
}

interface Model extends Selection, Layout {
  /** What was asked, and what the store then held. */
  asked: string;
  version: string;
  wasHeld: boolean;
  lastTime: number;
}

const cacheOf = remembered((_: Store): { model?: Model } => ({}));

function modelOf(scene: Scene, { q, by, opened, isHeld }: TimelineQuestion): Model {
  const { store, at, frame } = scene;
  const cache = cacheOf(store);
  const asked = JSON.stringify([q, by, opened, at, frame.isUtc]);
  const clock = /time:/i.test(q) && Math.floor(frame.now / CLOCK_STEP_MS);
  const version = String([store.cells.version, store.formations.membershipVersion, clock]);
  const last = cache.model?.asked === asked ? cache.model : undefined;
  if (last?.version === version && (isHeld || !last.wasHeld)) return last;

  const matches = compileRecordQuery(parseQuery(q), cellFields(store.formations, at, frame));
  const selection = selectRuns(scene, matches, MOST_RUNS);
  const layout = layOut(selection.runs, grouper(scene, by), opened, isHeld ? last : undefined);
  const lastTime = selection.runs.reduce(
    (most, { from, to }) => Math.max(most, to === Infinity ? from : to),
    -Infinity,
  );
  cache.model = { ...selection, ...layout, asked, version, wasHeld: isHeld, lastTime };
  return cache.model;
}

export function timeline(scene: Scene, question: TimelineQuestion): OrProblem<Timeline> {
  return orProblem(() => {
    const { runs, lanes, total, untimed, lastTime } = modelOf(scene, question);
    const offset = Math.max(0, Math.min(question.offset, lanes.length - question.limit));
    const picked =
      question.picked === undefined ? undefined : runs.find(({ key }) => key === question.picked);
    const now = scene.now ?? (runs.length > 0 ? lastTime : 0);
    return {
      total,
      untimed,
      drawn: runs.length,
      earliest: runs[0]?.from ?? now,
      // A supervisor's clock may be ahead of this one.
      latest: Math.max(now, lastTime),
      now,
      laneCount: lanes.length,
      offset,
      lanes: lanes.slice(offset, offset + question.limit).map(laneRow),
      picked: picked && { ...cellRow(scene, picked.cell), key: picked.key },
    };
  });
}
