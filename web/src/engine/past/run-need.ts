import { Step } from '../../cellos/runs/steps.ts';
import { timeScaleOf } from '../log/time-scale.ts';
import type { Store } from '../state/store.ts';
import type { Archive } from './archive.ts';
import type { Need } from './need.ts';

/** Pages to each side of the event. */
const REACH = { least: 2, wanted: 5, most: 28 };
/** How long after its TTL a run may still send events, from its teardown and exports. */
const LONGEST_ENDING_MS = 600_000;

/** Whether the event's run may have begun before the store's events, and whether it may end after them. */
function openSidesOf(store: Store, seq: number, now: number): [before: boolean, after: boolean] {
  const ref = store.log.find(seq);
  const run = ref && store.markAt(ref)?.run;
  if (!run) return [false, false];
  const { first, last, started, destroyed } = run;
  const lapsesAt = started
    ? (started.time ?? Infinity) + (started.facts.ttlSeconds ?? Infinity) * 1000
    : last.time;
  const isOver =
    destroyed !== undefined || (lapsesAt ?? Infinity) + LONGEST_ENDING_MS < timeScaleOf(store.log, now).to;
  return [first.step > Step.opened, !isOver];
}

/** What a run's page needs. Each side's reach doubles, up to `REACH.most`, while the run may go on beyond it. */
export function runNeed(seq: number | undefined, archive: Archive): Need | undefined {
  for (let [before, after] = [REACH.least, REACH.least]; ; ) {
    const wanted = [Math.max(before, REACH.wanted), Math.max(after, REACH.wanted)] as const;
    const need = archive.needAround(seq, { least: [before, after], wanted });
    if (!need || !archive.isMet(need)) return need;
    const store = archive.oldRangeFor(need)?.store ?? archive.loaded;
    const [beginsBefore, endsAfter] = openSidesOf(store, need.anchor, archive.clock.now());
    const pages = before + after;
    if (beginsBefore) before = Math.min(2 * before, REACH.most);
    if (endsAfter) after = Math.min(2 * after, REACH.most);
    if (before + after === pages) return need;
  }
}
