import { firstIndex } from '../../lib/sorted.ts';
import { EVERY_ROW, type Hits, hasSeq } from '../log/hits.ts';
import type { Scan } from '../log/scans.ts';
import { type EventRef, rowsUpTo, type Segment, segmentsBetween } from '../log/segment.ts';
import { cached, isSame, readInTime, type SoFar } from '../state/cache.ts';
import type { Context } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import { type Asked, type Scope, scoped, treeOf } from './asked.ts';
import { compileEventQuery } from './event-query.ts';
import type { Test } from './record-query.ts';
import { type RunSet, runsBySegment, scanRuns } from './run-terms.ts';
import type { Query, Term } from './tree.ts';

const KEPT_SEARCHES = 8;
const OF_RESULTS = /^(?:state|exit|reason|duration|is)$/;

function rowsOf(mask: Uint8Array): Uint16Array {
  const rows: number[] = [];
  for (let row = 0; row < mask.length; row++) if (mask[row]) rows.push(row);
  return rows.length === mask.length ? EVERY_ROW.subarray(0, rows.length) : new Uint16Array(rows);
}

function hitsUpTo(hits: Hits, seq: number): Hits {
  const { segment, rows } = hits;
  if (seq >= segment.lastSeq) return hits;
  const end = rowsUpTo(segment, seq);
  const count = firstIndex(rows.length, (index) => (rows[index] as number) >= end);
  return { segment, rows: rows.subarray(0, count) };
}

/** One query's matches. They are cached by segment, since segments never change, so a live search stays cheap. */
export class EventSearch {
  readonly #store: Store;
  readonly #scan: Scan;
  /** For each term about runs, the first `seq` of the matching runs, by segment, as of the last call of `at`. */
  readonly #runs = new Map<Term, Map<Segment, RunSet[]>>();
  /** Each segment's hits, and the matching runs that they were found with. If those change, it is scanned again. */
  readonly #scanned = new WeakMap<Segment, { hits: Hits; runs: unknown[] }>();

  constructor(context: Context, query: Query) {
    this.#store = context.store;
    this.#scan = compileEventQuery(query, context, (term) => {
      this.#runs.set(term, new Map());
      return (segment) => scanRuns(segment, this.#runs.get(term)?.get(segment));
    });
  }

  /** Whether a term tests a run's result or `is:` flag. If so, later events may change which earlier ones match. */
  get readsResults(): boolean {
    return [...this.#runs.keys()].some(({ field = '' }) => OF_RESULTS.test(field));
  }

  /** Evaluates the terms about runs again, for the context's moment. */
  at(context: Context): this {
    for (const term of this.#runs.keys()) this.#runs.set(term, runsBySegment(context, term));
    return this;
  }

  hitsIn(segment: Segment): Hits {
    const known = this.#known(segment);
    if (known) return known;
    const hits = { segment, rows: rowsOf(this.#scan(segment)) };
    this.#scanned.set(segment, { hits, runs: this.#runsIn(segment) });
    return hits;
  }

  #runsIn(segment: Segment): unknown[] {
    return Array.from(this.#runs.values(), (bySegment) => bySegment.get(segment));
  }

  #known(segment: Segment): Hits | undefined {
    const { hits, runs } = this.#scanned.get(segment) ?? {};
    return this.#runs.size === 0 || isSame(runs, this.#runsIn(segment)) ? hits : undefined;
  }

  /** Matches up to a `seq`, oldest first. It scans backwards, so a stop by `isOutOfTime` leaves out the oldest. */
  hits(upTo = Infinity, isOutOfTime = (_found: number): boolean => false): SoFar<Hits> {
    let found = 0;
    const read = (segment: Segment): Hits => {
      const hits = hitsUpTo(this.hitsIn(segment), upTo);
      found += hits.rows.length;
      return hits;
    };
    const segments = segmentsBetween(this.#store.log.segments(), 0, upTo);
    const { items, isPartial } = readInTime(
      segments,
      read,
      (segment) => this.#known(segment) !== undefined,
      () => isOutOfTime(found),
    );
    return { items: items.filter(({ rows }) => rows.length > 0), isPartial };
  }

  *refs(upTo?: number): Generator<EventRef> {
    for (const { segment, rows } of this.hits(upTo).items) for (const row of rows) yield { segment, row };
  }
}

const searchOf = cached((context, _: Store, query: Query) => new EventSearch(context, query), KEPT_SEARCHES);

/** The query's cached search, with runs as of `context.at`. Pass that `seq` to `hits` as well. Throws QueryError. */
export function searchIn(context: Context, q: Asked): EventSearch {
  return searchOf(context, context.store, treeOf(q)).at(context);
}

/** The store's matches up to `upTo`. Unless partial or scoped, they follow those that a search of the server found. */
export function findEvents(
  context: Context,
  { q, scope }: { q: string; scope?: Scope },
  upTo = context.at ?? Infinity,
  isOutOfTime: (found: number) => boolean = context.budget(),
): SoFar<Hits> {
  const found = searchIn(context, scoped(q, scope)).hits(upTo, isOutOfTime);
  const older = found.isPartial || scope ? undefined : context.olderHits?.(upTo, context.frame);
  return older ? { ...found, items: [...older, ...found.items] } : found;
}

/** A test of whether any event in a list of `seq` matches. Throws QueryError. */
export function eventsTest(
  context: Context,
  q: Asked,
): { test: Test<readonly (number | undefined)[]>; isPartial: boolean } {
  const { items, isPartial } = searchIn(context, q).hits(context.at, context.budget());
  return { test: (seqs) => seqs.some((seq) => seq !== undefined && hasSeq(items, seq)), isPartial };
}
