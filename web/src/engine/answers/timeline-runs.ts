import { type Cell, cellOf, hasEnded, isSameRun } from '../../cellos/cell.ts';
import { foldRuns, type Run } from '../../cellos/run.ts';
import { remembered } from '../query/scans.ts';
import { countUpTo } from '../sorted.ts';
import type { CellEntry } from '../state/cell-book.ts';
import type { Store } from '../state/store.ts';
import type { Scene } from './scene.ts';

export interface TimedRun {
  /** The `seq` of its first event; below zero for a run that only the server's list tells of. */
  key: number;
  cell: Cell;
  /** NaN if the record gives no time. */
  from: number;
  /** Infinity while it is open. For an unknown run, when it was last heard of. */
  to: number;
}

function timed(key: number, cell: Cell, run?: Run): TimedRun {
  const from = cell.startedAt ?? run?.first.time ?? cell.endedAt ?? Number.NaN;
  const isOpen = cell.state === 'running' || cell.state === 'pending';
  return { key, cell, from, to: isOpen ? Infinity : Math.max(from, cell.endedAt ?? run?.last.time ?? from) };
}

let listedRuns = 0;
const listedKeyOf = remembered((_: CellEntry) => -++listedRuns);

function fold({ store, at }: Scene, entry: CellEntry, state: Cell): TimedRun[] {
  const { id, marks, listed } = entry;
  const runs = foldRuns(marks.slice(0, countUpTo(marks, at ?? Infinity)));
  const isListedOnly = state.seq === undefined && (at === undefined || runs.length === 0);
  const found = runs.map((run) => {
    // The cell's own state also knows what the server's list says of its latest run.
    if (run === runs.at(-1) && !isListedOnly && (run.runId ?? state.runId) === (state.runId ?? run.runId)) {
      return timed(run.first.seq, state, run);
    }
    return timed(run.first.seq, store.cells.ofRun(id, run, at), run);
  });
  if (isListedOnly) return [...found, timed(listedKeyOf(entry), state)];
  if (at !== undefined || !listed || runs.some((run) => isSameRun(run, listed))) return found;
  // The server keeps a cell's first run, whose events may be long gone.
  const first = cellOf(id, undefined, listed);
  return [timed(listedKeyOf(entry), hasEnded(first) ? first : { ...first, state: 'unknown' }), ...found];
}

const lastOf = remembered((_: Store): { at?: number; cells: readonly Cell[]; runs: TimedRun[][] } => ({
  cells: [],
  runs: [],
}));

/** Each cell's runs. A cell keeps its place, and its state is the same object, until something happens to it. */
function runsByCell(scene: Scene): TimedRun[][] {
  const { store, at } = scene;
  const last = lastOf(store);
  const cells = scene.cells();
  const runs = cells.map((state, place) => {
    if (last.at === at && last.cells[place] === state) return last.runs[place] ?? [];
    const entry = store.cells.entries.get(state.id);
    return entry ? fold(scene, entry, state) : [];
  });
  Object.assign(last, { at, cells, runs });
  return runs;
}

export interface Selection {
  /** In order of their start. */
  runs: TimedRun[];
  /** How many match, drawn or not. */
  total: number;
  /** Matches that have no time, and so no place. */
  untimed: number;
}

/** The runs that match. Past `limit`, the open ones and those that ended last. */
export function selectRuns(scene: Scene, matches: (cell: Cell) => boolean, limit: number): Selection {
  let runs: TimedRun[] = [];
  let untimed = 0;
  for (const own of runsByCell(scene)) {
    for (const run of own) {
      if (!matches(run.cell)) continue;
      if (Number.isNaN(run.from)) untimed++;
      else runs.push(run);
    }
  }
  const total = runs.length + untimed;
  if (runs.length > limit) {
    // Sorting bare numbers is several times faster than sorting the runs.
    const ends = new Float64Array(runs.length);
    for (let place = 0; place < ends.length; place++) ends[place] = (runs[place] as TimedRun).to;
    const cut = ends.sort().at(-limit) ?? 0;
    const late = runs.filter(({ to }) => to >= cut);
    runs = [...late.filter(({ to }) => to === cut), ...late.filter(({ to }) => to > cut)].slice(-limit);
  }
  return { runs: runs.sort((a, b) => a.from - b.from || a.key - b.key), total, untimed };
}
