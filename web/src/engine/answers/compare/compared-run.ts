import { statedTraits, traitOf } from '../../../cellos/compare/event-traits.ts';
import { gatheredTraits, type IsSeenUpTo, secretTraits } from '../../../cellos/compare/gathered.ts';
import type { Traits } from '../../../cellos/compare/trait.ts';
import type { Numbered } from '../../../cellos/event.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { hasStep, Step } from '../../../cellos/runs/steps.ts';
import { eventAt } from '../../log/segment.ts';
import { EVERY_RUN, valueTexts } from '../../query/run-field.ts';
import { RUN_FIELDS } from '../../query/run-fields.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { type NoRun, type RunDetail, run } from '../runs/detail.ts';

/** One of two runs. Each is asked for by itself, since they may lie in different stretches of history. */
export interface ComparedRun extends RunDetail {
  traits: Traits;
  /** None of the run's events is missing, so a phase that it lacks did not take place. */
  isWhole: boolean;
}

/** A run's proxies can send any number of events, so only this many are read. */
const MOST_ASIDES = 2000;

function read({ log }: Store, marks: readonly RunMark[]): { events: Numbered[]; firstUnread: number } {
  const events: Numbered[] = [];
  let firstUnread = Infinity;
  let asides = 0;
  for (const { seq, step } of marks) {
    if (step === Step.aside) asides++;
    const ref = step === Step.aside && asides > MOST_ASIDES ? undefined : log.find(seq);
    if (ref) events.push({ seq, event: eventAt(ref) });
    else firstUnread = Math.min(firstUnread, seq);
  }
  return { events, firstUnread };
}

/** The traits from RUN_FIELDS. A field whose events were lost is "not seen", and not "none". */
function fieldTraits(context: Context, shown: Run, marks: readonly RunMark[]): Traits {
  return [...RUN_FIELDS.values()].flatMap(({ compare, label, values, reportedBy }) => {
    const texts = valueTexts(values(shown, context));
    const isTold = reportedBy === EVERY_RUN || texts.length > 0;
    const source = marks.find(({ step }) => hasStep(reportedBy, step)) ?? (isTold ? marks[0] : undefined);
    const byName = new Map(source ? [[label, traitOf(texts, source.seq)]] : []);
    return compare ? { topic: compare, byName, otherwise: { values: [], isWhole: false } } : [];
  });
}

export function comparedRun(context: Context, question: { seq: number }): ComparedRun | NoRun {
  const { store, at = Infinity } = context;
  const detail = run(context, question);
  if ('missing' in detail) return detail;
  const record = store.cells.runBeginningAt(detail.run.firstSeq)?.record.upTo(at);
  if (!record) return { missing: 'run' };
  const { first, marks, started } = record;
  const { events, firstUnread } = read(store, marks);
  const isSeenUpTo: IsSeenUpTo = (step) => {
    const reached = marks.find((mark) => mark.step >= step && mark.step !== Step.aside);
    // An event of a run that overlapped another may have been taken for the other's.
    if (!reached || first.step > Step.opened || detail.run.isMingled) return false;
    return firstUnread > reached.seq && !store.gaps.hasBetween(first.seq, reached.seq);
  };
  // A run that never started names the secret that it lacked only in `destroyed`.
  const isSetUpSeen = isSeenUpTo(started ? Step.started : Step.destroyed);
  return {
    ...detail,
    traits: [
      ...fieldTraits(context, detail.run, marks),
      ...statedTraits(events),
      ...secretTraits(detail.secrets, isSetUpSeen),
      ...gatheredTraits(events, isSeenUpTo),
    ],
    isWhole: isSeenUpTo(Step.destroyed),
  };
}
