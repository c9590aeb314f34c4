import type { Actor } from '../../../cellos/authority/actor.ts';
import type { Cause } from '../../../cellos/causes.ts';
import { shortType } from '../../../cellos/event.ts';
import { textOf } from '../../../cellos/json.ts';
import { maskedClip } from '../../../cellos/masking.ts';
import { predicateOf, type Subject, subjectOf } from '../../../cellos/reading.ts';
import type { Check } from '../../../cellos/signatures/checks.ts';
import { type Uncovered, uncoveredOf } from '../../../cellos/signatures/coverage.ts';
import { clip } from '../../../lib/words.ts';
import { countHits, type Hits } from '../../log/hits.ts';
import type { SeqRange } from '../../log/ranges.ts';
import { actorAt, type EventRef, eventAt, seqAt, textAt } from '../../log/segment.ts';
import { type Scope, treeOf } from '../../query/asked.ts';
import { findEvents } from '../../query/event-search.ts';
import { hasFreeText } from '../../query/tree.ts';
import { cached } from '../../state/cache.ts';
import type { Context } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';
import type { Rows, Slice } from '../ordered-list.ts';

export interface EventRow {
  seq: number;
  time: number | undefined;
  type: string;
  subject: Subject | undefined;
  /** The job of its run, if that says more than the cell's id. */
  job: string | undefined;
  predicate: string;
  /** The CloudEvent's `subject` attribute, masked. Undefined if it contains the id of this row's `subject`. */
  about: string | undefined;
  causes: readonly Cause[];
  actor: Actor;
  check: Check;
  uncovered: Uncovered | undefined;
  /** The events just before this one that were missed. */
  gapBefore: SeqRange | undefined;
}

export function eventRow(context: Context, ref: EventRef): EventRow {
  const { store } = context;
  const event = eventAt(ref);
  const seq = seqAt(ref);
  const stated = store.markAt(ref)?.run?.stated;
  const check = store.checks.shownAt(ref);
  const [subject, about] = [subjectOf(event), textOf(event.attributes.subject)];
  return {
    seq,
    time: event.time,
    type: clip(shortType(event), 120),
    subject,
    about: about && !(subject && about.includes(subject.id)) ? maskedClip(about, 2000) : undefined,
    job:
      event.cellId === undefined || !stated ? undefined : context.leadingJobOf({ id: event.cellId, stated }),
    predicate: predicateOf(event),
    causes: store.causesAt(ref),
    actor: actorAt(ref),
    check,
    uncovered: uncoveredOf(event, check),
    gapBefore: store.gaps.at(seq - 1),
  };
}

function refsBetween(all: readonly Hits[], from: number, to: number): EventRef[] {
  const refs: EventRef[] = [];
  let start = 0;
  for (const { segment, rows } of all) {
    if (start < to && start + rows.length > from) {
      for (const row of rows.subarray(Math.max(0, from - start), to - start)) refs.push({ segment, row });
    }
    start += rows.length;
  }
  return refs;
}

export interface EventsQuestion extends Slice {
  q: string;
  scope?: Scope;
  /** While the reader has paused, the list ends at this `seq`. */
  pausedAt?: number;
  isOldestFirst?: boolean;
}

export interface EventsAnswer extends Rows<EventRow> {
  q: string;
  /** Matches after `pausedAt`. */
  newer: number;
  /** The `seq` to pause at, to keep exactly this list. */
  head: number;
  /** Older events are still being searched. */
  isPartial: boolean;
}

const QUICK_TEXT_SEGMENTS = 32;
const KEPT_QUERIES = 8;

const askingsOf = cached((_, __: Store, _q: string) => ({ count: 0 }), KEPT_QUERIES);

/** A test of when to stop searching. Free text is slow in a large log, so its first answer stops at a screenful. */
function budgetFor(
  context: Context,
  { q, offset, limit, pausedAt, isOldestFirst }: EventsQuestion,
): (found: number) => boolean {
  // A paused list would jump if its older part were missing for a moment.
  if (pausedAt !== undefined || isOldestFirst) return () => false;
  const isFirst = askingsOf(context, context.store, q).count++ === 0;
  const isSlow =
    isFirst && hasFreeText(treeOf(q)) && context.store.log.segments().length > QUICK_TEXT_SEGMENTS;
  const isOutOfTime = context.budget();
  return (found) => (isSlow && found >= offset + limit) || isOutOfTime();
}

export function events(context: Context, question: EventsQuestion): EventsAnswer {
  const { q, pausedAt, limit, isOldestFirst } = question;
  const current = findEvents(context, question, context.at, budgetFor(context, question));
  const head = Math.min(pausedAt ?? context.store.cursor, context.at ?? context.store.cursor);
  const all = (pausedAt === undefined ? current : findEvents(context, question, head, () => false)).items;
  const total = countHits(all);
  const offset = Math.max(0, Math.min(question.offset, total - limit));
  const refs = isOldestFirst
    ? refsBetween(all, offset, offset + limit)
    : refsBetween(all, total - offset - limit, total - offset).reverse();
  return {
    q,
    total,
    offset,
    rows: refs.map((ref) => eventRow(context, ref)),
    newer: countHits(current.items) - total,
    head,
    isPartial: current.isPartial,
  };
}

export function event(context: Context, { seq }: { seq: number }): { row: EventRow; text: string } | null {
  const ref = context.store.log.find(seq);
  return ref ? { row: eventRow(context, ref), text: textAt(ref) } : null;
}
