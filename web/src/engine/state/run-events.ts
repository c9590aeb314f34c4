import type { Run } from '../../cellos/runs/run.ts';
import type { Step } from '../../cellos/runs/steps.ts';
import { weakMemo } from '../../lib/memo.ts';
import { type EventRef, type Segment, segmentsBetween } from '../log/segment.ts';
import type { Store } from './store.ts';

const lastSeqOf = weakMemo((runs: readonly Run[]) =>
  runs.reduce((latest, { lastSeq }) => Math.max(latest, lastSeq), 0),
);

/** The segments that may hold events of `runs`. The runs must be sorted oldest first. */
export const segmentsOf = ({ log }: Store, runs: readonly Run[]): Segment[] =>
  segmentsBetween(log.segments(), runs[0]?.firstSeq ?? Infinity, lastSeqOf(runs));

/** Visits the loaded events of `runs`, which must be sorted oldest first. `owner` is an index into `runs`. */
export function eachEventOf(
  store: Store,
  runs: readonly Run[],
  visit: (ref: EventRef, owner: number, step: Step) => void,
): void {
  const owners = new Map<number | undefined, number>(runs.map(({ firstSeq }, owner) => [firstSeq, owner]));
  for (const segment of segmentsOf(store, runs)) {
    for (let row = 0; row < segment.length; row++) {
      const mark = segment.marks[row];
      const owner = mark && owners.get(mark.run?.first.seq);
      // At a past moment, the run's later events have not happened yet.
      if (mark && owner !== undefined && mark.seq <= (runs[owner] as Run).lastSeq)
        visit({ segment, row }, owner, mark.step);
    }
  }
}
