import { joined } from '../../../lib/joined.ts';
import type { Context } from '../../state/context.ts';
import { countBegun, runsOfJob } from '../jobs/by-job.ts';
import { runWith } from '../runs/detail.ts';
/** The run that another is compared with, unless the reader picks one. */
export interface Baseline {
  seq: number;
  /** The last good run of the same job, or else the job's run before. */
  kind: 'good' | 'earlier';
}

/** `seq` is that of any of the run's events. */
export function baseline(context: Context, { seq }: { seq: number }): Baseline | null {
  const loaded = runWith(context.store, seq);
  if (!loaded || loaded.record.first.seq > (context.at ?? Infinity)) return null;
  const run = context.store.cells.runOf(loaded.entry, loaded.record, context);
  const ofJob = joined(runsOfJob(context, context.jobOf(run)));
  const earlier = ofJob.slice(0, countBegun(ofJob, run.firstSeq - 1));
  // Of the job's cells, the run's own is the most alike.
  const good =
    earlier.findLast(({ id, state }) => state === 'succeeded' && id === run.id) ??
    earlier.findLast(({ state }) => state === 'succeeded');
  const found = good ?? earlier.at(-1);
  return found ? { seq: found.firstSeq, kind: good ? 'good' : 'earlier' } : null;
}
