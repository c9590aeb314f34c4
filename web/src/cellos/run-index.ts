import type { Run } from './run.ts';

export interface OfRun {
  seq: number;
  runId: string | undefined;
}

export interface RunGroup<Note> {
  /** Undefined when no step of the run is held. */
  run: Run | undefined;
  notes: [Note, ...Note[]];
}

/** Sorts one cell's notes into its runs. A run id alone will not do, as every run may have the same. */
export function groupByRun<Note extends OfRun>(
  notes: readonly Note[],
  runs: readonly Run[],
): RunGroup<Note>[] {
  const groups = new Map<Run | string | undefined, RunGroup<Note>>();
  const latestById = new Map<string | undefined, Run>();
  let begun = 0;
  for (const note of notes) {
    for (let next = runs[begun]; next && next.first.seq <= note.seq; next = runs[++begun]) {
      latestById.set(next.runId, next);
    }
    const run =
      note.runId === undefined ? runs[begun - 1] : (latestById.get(note.runId) ?? latestById.get(undefined));
    const key = run ?? note.runId;
    if (groups.get(key)?.notes.push(note) === undefined) groups.set(key, { run, notes: [note] });
  }
  return [...groups.values()];
}
