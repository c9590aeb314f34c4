import { type Cell, isSameRun } from '../../cellos/cell.ts';
import type { Numbered } from '../../cellos/event.ts';
import { foldRuns, type Run } from '../../cellos/run.ts';
import { type RunStory, STORY_TYPES, storyOf } from '../../cellos/run-story.ts';
import { eventAt, seqAt } from '../log/segment.ts';
import { countUpTo } from '../sorted.ts';
import { type CellRow, cellRow } from './cells.ts';
import type { Scene } from './scene.ts';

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
