import { endWords } from '../../../cellos/end-words.ts';
import { maskedClip } from '../../../cellos/masking.ts';
import { isInferred, type Run } from '../../../cellos/runs/run.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { clip } from '../../../lib/words.ts';
import type { EventRef } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import { eventRow } from '../events/events.ts';
import { EventWatcher } from './event-watcher.ts';
import { RunWatcher } from './run-watcher.ts';

export interface NewsQuestion {
  /** Identifies the watch. The first question with a new id starts the watch, and finds nothing. */
  id: number;
  /** The ids of all active watches. Any others are forgotten. */
  ids: readonly number[];
  list: 'events' | 'runs';
  q: string;
  /** Every event up to this `seq` has arrived. A watch of events looks no further, so that it misses no late event. */
  settledSeq: number;
}

interface Headline {
  seq: number;
  /** One masked sentence. */
  text: string;
}

export interface News {
  count: number;
  /** The newest few, oldest first. */
  latest: Headline[];
}

const MOST_HEADLINES = 3;

function ofEvent(context: Context, ref: EventRef): Headline {
  const { seq, subject, job, predicate } = eventRow(context, ref);
  return {
    seq,
    text: `${subject ? maskedClip(job ?? subject.name, 60) : 'The stream'} ${clip(predicate, 140)}`,
  };
}

function ofRun(context: Context, run: Run): Headline {
  const words = maskedClip(endWords(run), 140);
  const caveat = run.state !== 'unknown' && isInferred(run) ? ' (inferred)' : '';
  const result = `${run.state}${words && `, ${words}`}${caveat}`;
  return { seq: run.firstSeq, text: `${maskedClip(context.leadingJobOf(run) ?? run.id, 60)}: ${result}` };
}

function newsOf<Match>(matches: readonly Match[], headlineOf: (match: Match) => Headline): News {
  return { count: matches.length, latest: matches.slice(-MOST_HEADLINES).map(headlineOf) };
}

const watchersOf = weakMemo((_: Store) => new Map<number, EventWatcher | RunWatcher>());

/** What has come to match since this watch last asked. Unlike other answers, it reports each match only once. */
export function news(context: Context, { id, ids, list, q, settledSeq }: NewsQuestion): News {
  const watchers = watchersOf(context.store);
  for (const old of watchers.keys()) if (!ids.includes(old)) watchers.delete(old);
  const watcher = watchers.get(id) ?? new (list === 'runs' ? RunWatcher : EventWatcher)(context, q);
  watchers.set(id, watcher);
  return watcher instanceof RunWatcher
    ? newsOf(watcher.take(context), (run) => ofRun(context, run))
    : newsOf(watcher.take(context, settledSeq), (ref) => ofEvent(context, ref));
}
