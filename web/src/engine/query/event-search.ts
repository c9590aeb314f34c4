import type { Memo } from '../../lib/memo.ts';
import { weakMemo } from '../../lib/memo.ts';
import { firstIndex } from '../../lib/sorted.ts';
import type { Hits } from '../log/hits.ts';
import { EVERY_ROW, hasSeq } from '../log/hits.ts';
import { type Scan, scanAll } from '../log/scans.ts';
import { type EventRef, rowsUpTo, type Segment, segmentsBetween } from '../log/segment.ts';
import type { SoFar } from '../state/cache.ts';
import { cached, readInTime } from '../state/cache.ts';
import type { Context } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import type { Scope } from './event-query.ts';
import { compileEventQuery, scanScope } from './event-query.ts';
import { parseQuery } from './parse.ts';

const NO_ROWS = EVERY_ROW.subarray(0, 0);
const KEPT_SEARCHES = 8;

const foundRows = new Uint16Array(EVERY_ROW.length);

function rowsOf(mask: Uint8Array): Uint16Array {
  let count = 0;
  // No branch, since matches fall in no pattern that the processor could guess.
  for (let row = 0; row < mask.length; row++) {
    foundRows[count] = row;
    count += mask[row] as number;
  }
  if (count === 0) return NO_ROWS;
  return count === mask.length ? EVERY_ROW.subarray(0, count) : foundRows.slice(0, count);
}

function hitsUpTo(hits: Hits, seq: number): Hits {
  const { segment, rows } = hits;
  if (seq >= segment.lastSeq) return hits;
  const end = rowsUpTo(segment, seq);
  return {
    segment,
    rows: rows.subarray(
      0,
      firstIndex(rows.length, (index) => (rows[index] as number) >= end),
    ),
  };
}

/** One query's matches. Segments never change, so each is scanned once and a live search stays cheap. */
export class Search {
  readonly hitsIn: Memo<Segment, Hits>;
  readonly #store: Store;

  constructor(store: Store, scan: Scan) {
    this.#store = store;
    this.hitsIn = weakMemo((segment) => ({ segment, rows: rowsOf(scan(segment)) }));
  }

  /** Matches up to a `seq`, oldest first. `isOutOfTime` is told how many have been found so far. */
  hits(upTo = Infinity, isOutOfTime = (_found: number): boolean => false): SoFar<Hits> {
    let found = 0;
    const read = (segment: Segment): Hits => {
      const hits = hitsUpTo(this.hitsIn(segment), upTo);
      found += hits.rows.length;
      return hits;
    };
    const segments = segmentsBetween(this.#store.log.segments(), 0, upTo);
    const { items, isPartial } = readInTime(segments, read, this.hitsIn.has, () => isOutOfTime(found));
    return { items: items.filter(({ rows }) => rows.length > 0), isPartial };
  }

  *refs(upTo?: number): Generator<EventRef> {
    for (const { segment, rows } of this.hits(upTo).items) for (const row of rows) yield { segment, row };
  }
}

const searchOf = cached((context, store: Store, q: string, scope: string | undefined) => {
  const scan = compileEventQuery(parseQuery(q), context);
  return new Search(store, scope ? scanAll([scanScope(JSON.parse(scope) as Scope, context), scan]) : scan);
}, KEPT_SEARCHES);

/** Throws QueryError; see `orProblem`. */
export function searchIn(context: Context, q: string, scope?: Scope): Search {
  return searchOf(context, context.store, q, JSON.stringify(scope));
}

/** The matches of a moment, with those that were found on the server. Their segments are not in the store. */
export function findEvents(
  context: Context,
  { q, scope }: { q: string; scope?: Scope },
  upTo = context.at ?? Infinity,
  isOutOfTime: (found: number) => boolean = context.budget(),
): SoFar<Hits> {
  const found = searchIn(context, q, scope).hits(upTo, isOutOfTime);
  const older = found.isPartial || scope ? undefined : context.olderHits?.(upTo, context.frame);
  return older ? { ...found, items: [...older, ...found.items] } : found;
}

/** Keeps whole the items of which any event matches `q`. Throws QueryError. */
export function narrowed<Item>(
  context: Context,
  q: string,
  { items, isPartial }: SoFar<Item>,
  seqsOf: (item: Item) => readonly (number | undefined)[],
): SoFar<Item> {
  if (q.trim() === '') return { items, isPartial };
  const found = searchIn(context, q).hits(context.at, context.budget());
  const matches = (seq: number | undefined): boolean => seq !== undefined && hasSeq(found.items, seq);
  return {
    items: items.filter((item) => seqsOf(item).some(matches)),
    isPartial: isPartial || found.isPartial,
  };
}
