import { maskedStepsOf } from '../../../cellos/masked-json.ts';
import type { CheckedEvent } from '../../../cellos/verdict/remark.ts';
import { onOneLine } from '../../../lib/json-text.ts';
import { joined } from '../../../lib/lists.ts';
import { count, plural } from '../../../lib/words.ts';
import { type EventRef, textAt } from '../../log/segment.ts';
import { findAllRuns } from '../../query/run-search.ts';
import { type Report, writeReport } from '../../report/write.ts';
import type { Context } from '../../state/context.ts';
import type { LoadedRun } from '../../state/run-index.ts';
import { examine, runWith } from './detail.ts';

/** One run by any of its events, or all that match a filter. */
export type ReportQuestion = { seq: number } | { q: string };

export type ReportAnswer =
  | { refusal: string }
  /** This many events await their signature check, and now have priority. Ask again. */
  | { pending: number }
  /** `masked` has the paths whose values the page masks and the file shows. */
  | { file: Blob; masked: string[] };

const MOST_RUNS = 2000;
const MOST_EVENTS = 50_000;
const MOST_CHARACTERS = 60_000_000;
const LONGEST_MASKED = 100_000;

function chosenRuns(context: Context, question: ReportQuestion): LoadedRun[] {
  const { store, at = Infinity } = context;
  const found =
    'seq' in question
      ? [runWith(store, question.seq)]
      : joined(findAllRuns(context, question.q)).map(({ firstSeq }) => store.cells.runBeginningAt(firstSeq));
  return found.flatMap((loaded) => (loaded && loaded.record.first.seq <= at ? loaded : []));
}

function maskedPathsIn(texts: readonly string[]): string[] {
  const paths = new Set<string>();
  for (const text of texts) {
    for (const { path = '', hidden } of maskedStepsOf(text, LONGEST_MASKED))
      if (hidden !== undefined) paths.add(path.replace(/^data\.event\./, ''));
  }
  return [...paths];
}

function refusalOf(chosen: readonly LoadedRun[], refs: readonly EventRef[]): string | undefined {
  const tooMany = (has: string, most: number): string =>
    `This is ${has}, and a report holds at most ${count(most)}. Narrow the filter, or export the events.`;
  if (chosen.length > MOST_RUNS) return tooMany(plural(chosen.length, 'run'), MOST_RUNS);
  if (refs.length > MOST_EVENTS) return tooMany(plural(refs.length, 'event'), MOST_EVENTS);
  return refs.length === 0 ? 'There is no run to report on.' : undefined;
}

export function report(context: Context, question: ReportQuestion): ReportAnswer {
  const { store, at = Infinity } = context;
  const { checks } = store;
  const chosen = chosenRuns(context, question);
  const refs = chosen
    .slice(0, MOST_RUNS)
    .flatMap(({ record }) => record.upTo(at).marks.flatMap(({ seq }) => store.log.find(seq) ?? []));
  const refusal = refusalOf(chosen, refs);
  if (refusal) return { refusal };
  const pending = refs.filter((ref) => checks.shownAt(ref) === 'pending').length;
  if (pending > 0) return { pending };

  const runs = chosen.map((loaded) => examine(context, loaded, Infinity));
  const distinct = new Map(
    runs.flatMap(({ prelude, events }) => [...prelude, ...events]).map((one) => [one.seq, one]),
  );
  const withText = (one: CheckedEvent): Report['events'][number] => ({
    ...one,
    text: onOneLine(textAt(store.log.find(one.seq) as EventRef)),
  });
  const events = [...distinct.values()].sort((a, b) => a.seq - b.seq).map(withText);
  if (events.reduce((sum, { text }) => sum + text.length, 0) > MOST_CHARACTERS)
    return {
      refusal: `These events are over ${MOST_CHARACTERS / 1e6} MB, too much for a report. Export them instead.`,
    };
  const text = writeReport({
    savedAt: context.askedAt,
    q: 'q' in question ? question.q.trim() : undefined,
    at: context.at,
    runs,
    events,
    gaps: [...new Set(runs.flatMap(({ gaps }) => gaps))].sort((a, b) => a.from - b.from),
    keyFile: checks.keyFile,
  });
  return {
    file: new Blob([text], { type: 'text/html' }),
    masked: maskedPathsIn(events.map((one) => one.text)),
  };
}
