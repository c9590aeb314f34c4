import { hasEnded } from '../../../cellos/cell.ts';
import type { RunRecord } from '../../../cellos/runs/record.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { type SecretUse, usesOf } from '../../../cellos/runs/secret-use.ts';
import { Step } from '../../../cellos/runs/steps.ts';
import { type RunStory, storyOf } from '../../../cellos/runs/story.ts';
import type { CheckedEvent } from '../../../cellos/verdict/remark.ts';
import { type VerdictLine, verdictOn } from '../../../cellos/verdict/verdict.ts';
import { joined } from '../../../lib/lists.ts';
import type { SeqRange } from '../../log/ranges.ts';
import { eventAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import type { LoadedRun } from '../../state/run-index.ts';
import type { Store } from '../../state/store.ts';
import { cellRow } from '../cells/cells.ts';
import { loadedJobOf } from '../jobs/loaded-jobs.ts';
import { withInferences } from '../secrets/lockout.ts';
import { preludeOf } from './prelude.ts';
import type { RunRow } from './runs.ts';
import { countBegun } from './tallies.ts';

export interface RunDetail {
  run: RunRow;
  story: RunStory;
  secrets: SecretUse[];
  verdict: VerdictLine[];
  job: string;
  /** For a run with no end: the newer pipeline of its branch that may have cancelled it. */
  superseder: string | undefined;
  /** The run's position among its job's `runCount` loaded runs, from 1. */
  ordinal: number;
  runCount: number;
  /** The `firstSeq` of the job's previous run, and of its next run. */
  earlier: number | undefined;
  later: number | undefined;
  /** The time of the moment shown. */
  now: number | undefined;
}

/** Why there is no run to show: the event is not loaded, it is of no run, or its run begins after the moment shown. */
export type NoRun = { missing: 'event' | 'run' | 'yet' };

/** How many events that are not steps (asides) to read from each end of a run. A proxy's start failure comes last. */
const MOST_ASIDES = 500;

export function runWith(store: Store, seq: number): LoadedRun | undefined {
  const ref = store.log.find(seq);
  return store.cells.runBeginningAt((ref && store.markAt(ref)?.run?.first.seq) ?? seq);
}

function checkedEvents(store: Store, seqs: readonly { seq: number }[]): CheckedEvent[] {
  return seqs.flatMap(({ seq }) => {
    const ref = store.log.find(seq);
    return ref ? { seq, event: eventAt(ref), check: store.checks.shownAt(ref) } : [];
  });
}

/** The gaps among a run's events, and the next gap if the run's end may lie in it. */
function gapsIn({ gaps }: Store, { first, last, destroyed }: RunRecord, at: number): SeqRange[] {
  const next = destroyed ? undefined : gaps.all.find(({ from }) => from > last.seq && from <= at);
  return gaps.all.filter((gap) => (gap.to > first.seq && gap.from < last.seq) || gap === next);
}

interface Examined extends Pick<RunDetail, 'story' | 'secrets' | 'verdict'> {
  run: Run;
  events: CheckedEvent[];
  prelude: CheckedEvent[];
  gaps: SeqRange[];
}

/** Reads a run, which must have begun by the moment shown. Of its asides, it reads only `mostAsides` from each end. */
export function examine(context: Context, { entry, record: whole }: LoadedRun, mostAsides: number): Examined {
  const { store, at = Infinity } = context;
  const record = whole.upTo(at);
  const run = store.cells.runOf(entry, whole, context);
  const unread = new Set(
    record.marks.filter(({ step }) => step === Step.aside).slice(mostAsides, -mostAsides),
  );
  const events = checkedEvents(
    store,
    record.marks.filter((mark) => !unread.has(mark)),
  );
  const earlier = entry.runs[entry.runsUpTo(record.first.seq) - 2];
  const prelude = checkedEvents(store, preludeOf(context, record, earlier));
  const story = storyOf(events, prelude);
  const secrets = withInferences(
    context,
    usesOf(run, record, (after, upTo = at) => store.gaps.hasBetween(after, upTo)),
  );
  const gaps = gapsIn(store, record, at);
  const missed = gaps.reduce((sum, { from, to }) => sum + to - from + 1, 0);
  const { isRequired } = store.checks;
  const verdict = verdictOn({ run, events, story, secrets, missed, unread: unread.size, isRequired });
  return { run, story, secrets, verdict, events, prelude, gaps };
}

/** The run that an event belongs to. */
export function run(context: Context, { seq }: { seq: number }): RunDetail | NoRun {
  const { store, at = Infinity } = context;
  const found = runWith(store, seq);
  if (!found) return { missing: store.log.find(seq) ? 'run' : 'event' };
  if (found.record.first.seq > at) return { missing: 'yet' };
  const { run: shown, story, secrets, verdict } = examine(context, found, MOST_ASIDES);
  const job = context.jobOf(shown);
  const ofJob = joined(loadedJobOf(context, shown)?.parts ?? []);
  const index = countBegun(ofJob, shown.firstSeq) - 1;
  return {
    run: cellRow(context, shown),
    story,
    secrets,
    verdict,
    job,
    superseder: shown.endedAt === undefined && !hasEnded(shown) ? context.supersederOf(shown) : undefined,
    ordinal: index + 1,
    runCount: ofJob.length,
    earlier: ofJob[index - 1]?.firstSeq,
    later: ofJob[index + 1]?.firstSeq,
    now: context.now,
  };
}
