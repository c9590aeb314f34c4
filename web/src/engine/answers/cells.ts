import { type Cell, hasEnded, isOverdue, isSameRun, stateRank } from '../../cellos/cell.ts';
import type { Numbered } from '../../cellos/event.ts';
import type { Formation } from '../../cellos/formation.ts';
import { foldRuns, type Run } from '../../cellos/run.ts';
import { type RunStory, STORY_TYPES, storyOf } from '../../cellos/run-story.ts';
import { spanBetween } from '../../cellos/words.ts';
import { eventAt, seqAt } from '../log/segment.ts';
import { cellFields } from '../query/fleet-fields.ts';
import { parseQuery } from '../query/parse.ts';
import { compileRecordQuery } from '../query/record-query.ts';
import { remembered } from '../query/scans.ts';
import { countUpTo } from '../sorted.ts';

import type { Store } from '../state/store.ts';
import { byName, descending, type ListQuestion, OrderedList } from './ordered-list.ts';
import { type OrProblem, orProblem, type Rows, type Scene } from './scene.ts';

export interface CellRow extends Cell {
  /** Formations that have a member of this name. */
  formations: Pick<Formation, 'id' | 'name'>[];
  /** How long it ran, or has run so far. */
  took: number | undefined;
  isOverdue: boolean;
}

export type CellSortKey = 'state' | 'name' | 'formation' | 'started' | 'took';

function tookOf(cell: Cell, now: number | undefined): number | undefined {
  return spanBetween(
    cell.startedAt,
    hasEnded(cell) ? cell.endedAt : cell.state === 'running' && !isOverdue(cell, now) ? now : undefined,
  );
}

export function cellRow({ store, at, now }: Scene, cell: Cell): CellRow {
  const formations = store.formations.naming(cell, at).map(({ id, name }) => ({ id, name }));
  return { ...cell, formations, took: tookOf(cell, now), isOverdue: isOverdue(cell, now) };
}

const rankOf = ({ cause, state }: Cell): number => (cause ? 0 : stateRank(state));

function comparer({ store, at, now }: Scene, key: CellSortKey): (a: Cell, b: Cell) => number {
  const formationOf = remembered((cell: Cell) => store.formations.naming(cell, at).at(-1)?.name ?? '');
  const byKey: Record<CellSortKey, (a: Cell, b: Cell) => number> = {
    state: (a, b) => rankOf(a) - rankOf(b) || descending(a.endedAt ?? a.startedAt, b.endedAt ?? b.startedAt),
    name: (a, b) => byName(a.id, b.id),
    formation: (a, b) =>
      Number(!formationOf(a)) - Number(!formationOf(b)) || byName(formationOf(a), formationOf(b)),
    started: (a, b) => descending(a.startedAt, b.startedAt),
    took: (a, b) => descending(tookOf(a, now), tookOf(b, now)),
  };
  const compare = byKey[key];
  return (a, b) => compare(a, b) || (a.id < b.id ? -1 : 1);
}

const listOf = remembered((_: Store) => new OrderedList<Cell>(({ id }) => id));

export function cells(scene: Scene, question: ListQuestion<CellSortKey>): OrProblem<Rows<CellRow>> {
  return orProblem(() => {
    const { store, at, frame } = scene;
    const { key, isReversed } = question.sort;
    const page = listOf(store).rows(scene.cells(), comparer(scene, key), question, at, {
      matches: compileRecordQuery(parseQuery(question.q), cellFields(store.formations, at, frame)),
      leaders: key === 'state' && !isReversed ? scene.troubledCells() : [],
    });
    return { ...page, rows: page.rows.map((cell) => cellRow(scene, cell)) };
  });
}

export interface RunDetail {
  /** Its first held event, which also tells it from the cell's other runs. */
  firstSeq: number;
  cell: CellRow;
  story: RunStory;
}

export interface CellDetail {
  /** Null if no such cell is known at this moment. */
  cell: CellRow | null;
  /** Newest first. */
  runs: RunDetail[];
  runCount: number;
  /** The time of the moment shown. */
  now: number | undefined;
  /** How the server's list differs from what is shown, if it does. */
  serverHas: { isOtherRun: boolean } | undefined;
}

const STORY_QUERY = STORY_TYPES.map((part) => `type:"${part}"`).join(' OR ');

/** The held events of each run: those with its run id, from its first event to the next such run's. */
function eventsOfRuns(scene: Scene, id: string, runs: readonly Run[]): Numbered[][] {
  const found = runs.map((): Numbered[] => []);
  const from = runs[0]?.first.seq ?? Infinity;
  for (const place of scene.search(STORY_QUERY, { cell: id }).places(scene.at)) {
    const seq = seqAt(place);
    if (seq < from) continue;
    const event = eventAt(place);
    const isOf = ({ first, runId }: Run): boolean =>
      first.seq <= seq && (runId === undefined || event.runId === undefined || runId === event.runId);
    found[runs.findLastIndex(isOf)]?.push({ seq, event });
  }
  return found;
}

export function cell(scene: Scene, { id, runLimit }: { id: string; runLimit: number }): CellDetail {
  const { store, at } = scene;
  const entry = store.cells.entries.get(id);
  const state = entry && store.cells.stateOf(entry, at);
  if (!entry || !state) return { cell: null, runs: [], runCount: 0, now: scene.now, serverHas: undefined };
  const all = foldRuns(entry.marks.slice(0, countUpTo(entry.marks, at ?? Infinity)));
  const runs = all.slice(-runLimit);
  const events = eventsOfRuns(scene, id, runs);
  const latest = all.at(-1);
  const record = at === undefined ? entry.listed : undefined;
  const stateOf = (run: Run): Cell =>
    run === latest && run.runId === state.runId ? state : store.cells.ofRun(id, run, at);
  return {
    cell: cellRow(scene, state),
    runs: runs
      .map((run, index) => ({
        firstSeq: run.first.seq,
        cell: cellRow(scene, stateOf(run)),
        story: storyOf(events[index] ?? []),
      }))
      .reverse(),
    runCount: all.length,
    now: scene.now,
    serverHas: record && { isOtherRun: latest !== undefined && !isSameRun(latest, record) },
  };
}
