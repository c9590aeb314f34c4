import { CAUSES, type Cause } from '../../cellos/causes.ts';
import type { CellState } from '../../cellos/cell.ts';
import { type FormationState, isInTrouble, isStalled } from '../../cellos/formation.ts';
import { rowsUpTo, type Segment, timeAt } from '../log/segment.ts';
import { remembered } from '../query/scans.ts';
import { type FormationRow, formationRow } from './formations.ts';
import { descending } from './ordered-list.ts';
import type { Scene } from './scene.ts';

export interface Summary {
  cells: Partial<Record<CellState, number>>;
  cellCount: number;
  formations: Partial<Record<FormationState, number>>;
  formationCount: number;
  failedCells: number;
  troubledFormations: number;
  /** Cells and formations that only the server's lists tell of. */
  withoutEvents: number;
  /** The time of the moment shown. */
  now: number | undefined;
}

function tally<State extends string>(items: readonly { state: State }[]): Partial<Record<State, number>> {
  const counts = new Map<State, number>();
  for (const { state } of items) counts.set(state, (counts.get(state) ?? 0) + 1);
  return Object.fromEntries(counts) as Partial<Record<State, number>>;
}

export function summary(scene: Scene): Summary {
  const formations = scene.store.formations.all(scene.at);
  const counts = scene.store.census.countsAt(scene.at);
  const unannounced = [...scene.store.formations.entries.values()].filter(({ marks }) => marks.length === 0);
  return {
    cells: counts.byState(),
    cellCount: counts.total,
    failedCells: counts.failed,
    withoutEvents: scene.at === undefined ? counts.withoutEvents + unannounced.length : 0,
    formations: tally(formations),
    formationCount: formations.length,
    troubledFormations: formations.filter(isInTrouble).length,
    now: scene.now,
  };
}

/** Everything that went wrong for one cause. */
export interface TroubleGroup {
  cause: Cause;
  of: 'cells' | 'events';
  count: number;
  since: number | undefined;
  latest: { seq: number | undefined; time: number | undefined };
  /** A few of the cells, the latest first. */
  examples: string[];
}

type Groups = Map<Cause, TroubleGroup>;

function merge(groups: Groups, added: TroubleGroup): void {
  const group = groups.get(added.cause);
  if (!group) {
    groups.set(added.cause, { ...added });
    return;
  }
  group.count += added.count;
  if (added.since !== undefined) group.since = Math.min(group.since ?? added.since, added.since);
  if (
    (descending(added.latest.seq, group.latest.seq) || descending(added.latest.time, group.latest.time)) < 0
  ) {
    group.latest = added.latest;
    group.examples = [...added.examples, ...group.examples].slice(0, 3);
  } else if (group.examples.length < 3) group.examples = [...group.examples, ...added.examples];
}

function oneEvent(cause: Cause, seq: number, time: number | undefined): TroubleGroup {
  return { cause, of: 'events', count: 1, since: time, latest: { seq, time }, examples: [] };
}

/** The causes that do not already show in a cell's or a formation's state. */
function findingsIn(segment: Segment, rows: number): Groups {
  const groups: Groups = new Map();
  for (const [row, causes] of segment.causes) {
    for (const cause of row < rows ? causes : []) {
      if (CAUSES[cause].noun)
        merge(groups, oneEvent(cause, segment.seqs[row] ?? 0, timeAt({ segment, row })));
    }
  }
  return groups;
}

const allFindingsIn = remembered((segment: Segment) => findingsIn(segment, segment.length));

export interface Attention {
  formations: FormationRow[];
  stalled: FormationRow[];
  groups: TroubleGroup[];
}

export function attention(scene: Scene): Attention {
  const { store, now, at = Infinity } = scene;
  const ofCells: Groups = new Map();
  for (const { cause, id, seq, endedAt: time } of scene.troubledCells()) {
    if (cause)
      merge(ofCells, { cause, of: 'cells', count: 1, since: time, latest: { seq, time }, examples: [id] });
  }
  const ofEvents: Groups = new Map();
  for (const segment of store.log.segments()) {
    if (segment.firstSeq > at) break;
    const found = segment.lastSeq <= at ? allFindingsIn(segment) : findingsIn(segment, rowsUpTo(segment, at));
    for (const group of found.values()) merge(ofEvents, group);
  }
  for (const seq of store.unrevoked.between(0, at)) {
    const place = store.log.find(seq);
    if (place) merge(ofEvents, oneEvent('unrevoked', seq, timeAt(place)));
  }
  const formations = store.formations.all(scene.at).sort((a, b) => descending(a.mark?.time, b.mark?.time));
  const largestFirst = (groups: Groups): TroubleGroup[] =>
    [...groups.values()].sort((a, b) => b.count - a.count || a.cause.localeCompare(b.cause));
  return {
    formations: formations.filter(isInTrouble).map((formation) => formationRow(scene, formation)),
    stalled: formations
      .filter((formation) => isStalled(formation, now))
      .map((formation) => formationRow(scene, formation)),
    groups: [...largestFirst(ofCells), ...largestFirst(ofEvents)],
  };
}
