import { statedTraits, traitOf } from '../../../cellos/compare/event-traits.ts';
import { gatheredTraits, type IsSeenUpTo, secretTraits } from '../../../cellos/compare/gathered.ts';
import type { Traits } from '../../../cellos/compare/trait.ts';
import type { RunMark } from '../../../cellos/runs/mark.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { hasStep, Step } from '../../../cellos/runs/steps.ts';
import { EVERY_RUN, valueTexts } from '../../query/run-field.ts';
import { RUN_FIELDS } from '../../query/run-fields.ts';
import type { Context } from '../../state/context.ts';
import type { LoadedRun } from '../../state/run-index.ts';
import { examine, type NoRun, type RunDetail, run, runWith } from '../runs/detail.ts';

/** One of two compared runs. Each has its own question, since the two may lie in different ranges of history. */
export interface ComparedRun extends RunDetail {
  traits: Traits;
  /** None of the run's events is missing, so a phase that it lacks did not take place. */
  isWhole: boolean;
}

/** Only the first and the last this many `Step.aside` events are read, since a run's proxies can send any number. */
const MOST_ASIDES = 1000;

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
  const loaded = runWith(store, question.seq) as LoadedRun;
  const { first, marks, started } = loaded.record.upTo(at);
  const { events } = examine(context, loaded, MOST_ASIDES);
  const firstUnread = marks.find(({ seq }, index) => events[index]?.seq !== seq)?.seq ?? Infinity;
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
