import type { JobRecord } from '../../../cellos/runs/job-record.ts';
import { legPlacesOf } from '../../../cellos/runs/legs.ts';
import { isTrunk, sourceOf } from '../../../cellos/runs/project.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/lists.ts';
import type { Context } from '../../state/context.ts';
import { resultsBetween } from '../incidents/group.ts';
import { loadedJobOf } from '../jobs/loaded-jobs.ts';
import { runWith } from '../runs/detail.ts';
import { countBegun } from '../runs/tallies.ts';
/** The run that another is compared with, unless the reader picks one. */
export interface Baseline {
  seq: number;
  /** `good` for the job's last good run, or `earlier` for the job's previous run if no good run was found. */
  kind: 'good' | 'earlier';
}

export function baseline(context: Context, { seq }: { seq: number }): Baseline | null {
  const loaded = runWith(context.store, seq);
  if (!loaded || loaded.record.first.seq > (context.at ?? Infinity)) return null;
  const run = context.store.cells.runOf(loaded.entry, loaded.record, context);
  const { record, parts = [] } = loadedJobOf(context, run) ?? {};
  const good = record && lastGoodRunOf(record, run, context.orderOf(run));
  const ofJob = joined(parts);
  const found = good ?? ofJob[countBegun(ofJob, run.firstSeq - 1) - 1];
  return found ? { seq: found.firstSeq, kind: good ? 'good' : 'earlier' } : null;
}

/**
 * A pass of the run's leg in an earlier pipeline: the same cell's last pass on the run's branch, or else any cell's.
 * A topic branch with neither gets the last pass on a trunk.
 */
function lastGoodRunOf({ legs }: JobRecord, run: Run, order: number): Run | undefined {
  const keys = legPlacesOf(run).map(({ key }) => key);
  const passes = legs
    .filter(({ places }) => places.every(({ key }) => keys.includes(key)))
    .flatMap(({ results }) => resultsBetween(results, 0, order - 1).filter(({ hasFailed }) => !hasFailed))
    .sort((a, b) => a.order - b.order);
  const { branch } = sourceOf(run.stated);
  const ofBranch = passes.filter(({ track }) => track.branch === branch);
  const good =
    ofBranch.findLast((pass) => pass.run.id === run.id) ??
    ofBranch.at(-1) ??
    (isTrunk(branch) ? undefined : passes.findLast(({ track }) => track.isTrunk));
  return good?.run;
}
