import type { Run } from '../../../cellos/runs/run.ts';
import { groupedBy, pushTo } from '../../../lib/push-to.ts';
import { firstIndex } from '../../../lib/sorted.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';

/** Runs, oldest first, in arrays that never change and so can be cache keys. */
export type Parts = readonly (readonly Run[])[];

/** Merges maps, listing each key's values in order. */
export function gathered<Key, Part>(groups: readonly ReadonlyMap<Key, Part>[]): Map<Key, Part[]> {
  const all = new Map<Key, Part[]>();
  for (const group of groups) for (const [key, part] of group) pushTo(all, key, part);
  return all;
}

export const jobsIn = cached((context, runs: readonly Run[]) => groupedBy(runs, (run) => context.jobOf(run)));

export function runsOfJob(context: Context, job: string): Parts {
  return context.store.runs(context).flatMap(({ runs }) => {
    const own = jobsIn(context, runs).get(job);
    return own ? [own] : [];
  });
}

/** How many of the runs, which are oldest first, had begun by `seq`. */
export function countBegun(runs: readonly Run[], seq: number): number {
  return firstIndex(runs.length, (index) => (runs[index]?.firstSeq ?? 0) > seq);
}
