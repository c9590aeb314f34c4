import { patternOf } from '../../../cellos/runs/patterns.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { pushTo } from '../../../lib/push-to.ts';
import type { Context } from '../../state/context.ts';
import type { RunChunk } from '../../state/run-index.ts';
import { runWith } from '../runs/detail.ts';

/** The run that another is compared with, unless the reader picks one. */
export interface Baseline {
  seq: number;
  /** The last good run of the same cell, that of a cell with a like name, or else the cell's run before. */
  kind: 'good' | 'like' | 'earlier';
}

type Finder = (chunks: readonly RunChunk[], run: Run) => Run | undefined;

/** Finds the last good run that began before a run, and whose cell has the same key. */
function lastGoodBy(keyOf: (cellId: string) => string): Finder {
  const goodRunsOf = weakMemo(({ runs }: RunChunk) => {
    const byKey = new Map<string, Run[]>();
    for (const run of runs) {
      if (run.state !== 'succeeded') continue;
      const key = keyOf(run.id);
      pushTo(byKey, key, run);
    }
    return byKey;
  });
  return (chunks, { id, firstSeq }) => {
    const key = keyOf(id);
    for (const chunk of chunks.toReversed()) {
      const runs = chunk.firstSeq < firstSeq ? goodRunsOf(chunk).get(key) : undefined;
      const found = runs?.findLast((run) => run.firstSeq < firstSeq);
      if (found) return found;
    }
    return undefined;
  };
}

const lastGoodOfCell = lastGoodBy((id) => id);
const lastGoodOfLikeName = lastGoodBy(patternOf);

/** `seq` is that of any of the run's events. */
export function baseline(context: Context, { seq }: { seq: number }): Baseline | null {
  const { store } = context;
  const held = runWith(store, seq);
  if (!held || held.record.first.seq > (context.at ?? Infinity)) return null;
  const { entry, record } = held;
  const run = store.cells.runOf(entry, record, context);
  const chunks = store.runs(context);
  const [earlier] = entry.loadedRuns(store.evictedUpTo + 1, run.firstSeq - 1, 1);
  const good = earlier && lastGoodOfCell(chunks, run);
  if (good) return { seq: good.firstSeq, kind: 'good' };
  const like = patternOf(run.id) === run.id ? undefined : lastGoodOfLikeName(chunks, run);
  if (like) return { seq: like.firstSeq, kind: 'like' };
  return earlier ? { seq: earlier.first.seq, kind: 'earlier' } : null;
}
