import { ADMITTED } from '../../../cellos/catalogue/authority.ts';
import { BASELINE } from '../../../cellos/catalogue/host.ts';
import { CELL_PREFIX, type Numbered } from '../../../cellos/event.ts';
import type { RunRecord } from '../../../cellos/runs/record.ts';
import { eventAt, seqAt } from '../../log/segment.ts';
import { searchIn } from '../../query/event-search.ts';
import { allOf, exactly, not, term } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';

/**
 * The events that a 0.6 supervisor sends before a run: its host's baseline, then the admission. Neither names
 * the cell, so they are found by the spec and by their `seq`. `earlier` is the cell's previous run.
 */
export function preludeOf(context: Context, record: RunRecord, earlier: RunRecord | undefined): Numbered[] {
  const { specId, runId, first } = record;
  if (specId === undefined) return [];
  const q = allOf(
    exactly('type', CELL_PREFIX + ADMITTED),
    exactly('spec', specId),
    runId !== undefined && exactly('run', runId),
    not(term('is', 'copy')),
  );
  const hits = searchIn(context, q).hits(first.seq).items.at(-1);
  if (!hits) return [];
  const ref = { segment: hits.segment, row: hits.rows.at(-1) as number };
  const admission = { seq: seqAt(ref), event: eventAt(ref) };
  // An admission from before the previous run is that run's, unless the runs overlap: both may then be admitted first.
  if (earlier && admission.seq < earlier.first.seq && earlier.last.seq < first.seq) return [];
  const before = context.store.log.find(admission.seq - 1);
  const baseline = before && { seq: seqAt(before), event: eventAt(before) };
  return baseline?.event.kind === BASELINE ? [baseline, admission] : [admission];
}
