import type { Run } from '../../cellos/runs/run.ts';
import type { Step } from '../../cellos/runs/steps.ts';
import { type EventRef, segmentsBetween } from '../log/segment.ts';
import type { Store } from './store.ts';

/** Visits the loaded events of some runs, which are oldest first. `owner` is the index of the event's run. */
export function eachEventOf(
  store: Store,
  runs: readonly Run[],
  visit: (ref: EventRef, owner: number, step: Step) => void,
): void {
  const owners = new Map<number | undefined, number>(runs.map(({ firstSeq }, owner) => [firstSeq, owner]));
  const from = runs[0]?.firstSeq ?? Infinity;
  const to = runs.reduce((latest, { lastSeq }) => Math.max(latest, lastSeq), 0);
  for (const segment of segmentsBetween(store.log.segments(), from, to)) {
    for (let row = 0; row < segment.length; row++) {
      const mark = segment.marks[row];
      const owner = mark && owners.get(mark.run?.first.seq);
      // At a past moment, the run's later events have not happened yet.
      if (mark && owner !== undefined && mark.seq <= (runs[owner] as Run).lastSeq)
        visit({ segment, row }, owner, mark.step);
    }
  }
}
