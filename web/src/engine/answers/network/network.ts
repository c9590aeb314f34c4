import { type Chapter, chaptersOf } from '../../../cellos/network/story.ts';
import { attempts, type HostTally, hasTrouble, tallyName } from '../../../cellos/network/tally.ts';
import { weakMemo } from '../../../lib/memo.ts';
import { byName, type Comparer } from '../../../lib/order.ts';
import type { Query } from '../../query/tree.ts';
import type { Context } from '../../state/context.ts';
import { type ListQuestion, orderedList, type Rows } from '../ordered-list.ts';
import { talliesOf } from './tallies.ts';
import { headOf, type Trace, type TraceHead, tracesOf } from './traces.ts';

export type HostSortKey = 'trouble' | 'name' | 'allowed' | 'seen';

export interface HostStory extends TraceHead {
  /** The latest few DNS refreshes, oldest first. Identical ones in a row are merged into one chapter. */
  chapters: Chapter[];
  chapterCount: number;
}

export interface HostRow extends HostTally {
  /** DNS histories from a few runs, those with failures or rebinding first. Empty unless a cell or host is given. */
  stories: HostStory[];
  storyCount: number;
  /** Matches the events that were counted, for all rows together. */
  counted: Query;
}

export interface NetworkQuestion extends ListQuestion<HostSortKey> {
  cell?: string;
  host?: string;
}

const SHOWN_CHAPTERS = 24;
const STORIES_OF_HOST = 20;
const STORIES_IN_CELL = 3;

const storyOf = weakMemo((trace: Trace): HostStory => {
  const chapters = chaptersOf(trace.refreshes);
  return { ...headOf(trace), chapters: chapters.slice(-SHOWN_CHAPTERS), chapterCount: chapters.length };
});

const isTroubled = weakMemo(({ refreshes }: Trace) =>
  refreshes.some(({ failure, threshold, rejected }) => failure ?? threshold ?? rejected[0]),
);

const COMPARERS: Record<HostSortKey, Comparer<HostTally>> = {
  trouble: (a, b) =>
    Number(hasTrouble(b)) - Number(hasTrouble(a)) ||
    attempts(b.denied) - attempts(a.denied) ||
    Number(!a.addresses) - Number(!b.addresses),
  name: () => 0,
  allowed: (a, b) => attempts(b.allowed) - attempts(a.allowed),
  seen: (a, b) => b.lastSeq - a.lastSeq,
};

const pageOf = orderedList<HostTally>(({ name }) => name);

/** Destinations: the fleet's, one cell's, or the one named `host`. */
export function network(context: Context, question: NetworkQuestion): Rows<HostRow> & { isPartial: boolean } {
  const { q, cell, sort } = question;
  const host = question.host === undefined ? undefined : tallyName(question.host);
  const isDetailed = cell !== undefined || host !== undefined;
  const tallies = talliesOf(context, q, cell);
  const traces = isDetailed ? tracesOf(context, q, cell) : { items: [], isPartial: false };
  const page = pageOf(
    context,
    { ...question, cell: cell ?? host },
    (a, b) => COMPARERS[sort.key](a, b) || byName(a.name, b.name),
    tallies.items.filter(({ name, via }) => host === undefined || name === host || via?.includes(host)),
  );
  const rows = page.rows.map((tally) => {
    const own = traces.items.filter(({ hostname }) => tallyName(hostname) === tally.name);
    own.sort((a, b) => Number(isTroubled(b)) - Number(isTroubled(a)) || b.seq - a.seq);
    const stories = own.slice(0, host === undefined ? STORIES_IN_CELL : STORIES_OF_HOST).map(storyOf);
    return { ...tally, stories, storyCount: own.length, counted: tallies.counted };
  });
  return { ...page, rows, isPartial: tallies.isPartial || traces.isPartial };
}
