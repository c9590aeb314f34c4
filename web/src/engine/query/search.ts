import { keepRecent } from '../../lib/memo.ts';
import { firstIndex } from '../../lib/sorted.ts';
import type { Hits } from '../log/hits.ts';
import { type Scan, scanAll, scanPaths } from '../log/scans.ts';
import { type EventRef, rowsUpTo, type Segment } from '../log/segment.ts';
import type { TimeFrame } from '../state/context.ts';
import type { Store } from '../state/store.ts';
import {
  type Compiler,
  compileEventQuery,
  type Dependency,
  hasFreeText,
  scanFormations,
  scanRun,
} from './event-query.ts';
import { parseQuery } from './parse.ts';
import { prefixOf } from './values.ts';

/** Narrows a search to one thing, by its exact id. A run's is the `seq` of its first event. */
export type Scope = { cell: string } | { formation: string } | { run: number };

const EVERY_ROW = Uint16Array.from({ length: 0x10000 }, (_, row) => row);
const NO_ROWS = EVERY_ROW.subarray(0, 0);
const CLOCK_STEP_MS = 2000;
const KEPT_SEARCHES = 8;
const QUICK_TEXT_SEGMENTS = 32;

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
  readonly #store: Store;
  readonly #scan: Scan;
  readonly #known = new WeakMap<Segment, Hits>();

  /** True for a new free-text search of a large log, until `hits` is first called. It will be slow. */
  isLongAhead: boolean;

  constructor(store: Store, scan: Scan, isLongAhead: boolean) {
    this.isLongAhead = isLongAhead;
    this.#store = store;
    this.#scan = scan;
  }

  /** Matches up to a `seq`, oldest first. Out of time, it has only the newest; ask again for more. */
  hits(
    upTo: number | undefined,
    isOutOfTime?: (found: number) => boolean,
  ): { all: Hits[]; isPartial: boolean } {
    const last = upTo ?? Number.POSITIVE_INFINITY;
    const all: Hits[] = [];
    let isPartial = false;
    let found = 0;
    this.isLongAhead = false;
    for (const segment of this.#store.log.segments().toReversed()) {
      if (segment.firstSeq > last) continue;
      let hits = this.#known.get(segment);
      if (!hits) {
        isPartial = isOutOfTime?.(found) === true;
        if (isPartial) break;
        hits = this.hitsIn(segment);
      }
      if (hits.rows.length === 0) continue;
      const shown = hitsUpTo(hits, last);
      all.push(shown);
      found += shown.rows.length;
    }
    return { all: all.reverse(), isPartial };
  }

  hitsIn(segment: Segment): Hits {
    const hits = this.#known.get(segment) ?? { segment, rows: rowsOf(this.#scan(segment)) };
    this.#known.set(segment, hits);
    return hits;
  }

  *refs(upTo: number | undefined): Generator<EventRef> {
    for (const { segment, rows } of this.hits(upTo).all) for (const row of rows) yield { segment, row };
  }
}

interface Kept {
  search: Search;
  depends: Set<Dependency>;
  stamp: string;
}

/** The last few searches, each kept until something that it depends on changes. */
export class Searches {
  readonly #store: Store;
  readonly #kept = new Map<string, Kept>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Throws QueryError. */
  of(q: string, scope: Scope | undefined, frame: TimeFrame): Search {
    const key = JSON.stringify([q, scope, frame.isUtc]);
    let kept = this.#kept.get(key);
    if (!kept || kept.stamp !== this.#stamp(kept.depends, frame)) {
      const compiler: Compiler = { store: this.#store, frame, depends: new Set() };
      const query = parseQuery(q);
      const scans = [compileEventQuery(query, compiler)];
      if (scope) scans.unshift(this.#scanScope(scope, compiler));
      const { depends } = compiler;
      // A search that is only renewed must not take its count off the page for a moment.
      const isLongAhead =
        !kept && hasFreeText(query) && this.#store.log.segments().length > QUICK_TEXT_SEGMENTS;
      kept = {
        search: new Search(this.#store, scanAll(scans), isLongAhead),
        depends,
        stamp: this.#stamp(depends, frame),
      };
    }
    keepRecent(this.#kept, key, kept, KEPT_SEARCHES);
    return kept.search;
  }

  #scanScope(scope: Scope, { depends }: Compiler): Scan {
    if ('run' in scope) {
      depends.add('runs');
      return scanRun(this.#store, scope.run);
    }
    if ('cell' in scope)
      return scanPaths(['data.cellid'], (id) => id === scope.cell, prefixOf({ value: scope.cell }));
    depends.add('membership');
    const entry = this.#store.formations.entries.get(scope.formation);
    return scanFormations(entry ? [entry] : []);
  }

  #stamp(depends: ReadonlySet<Dependency>, frame: TimeFrame): string {
    return String([
      depends.has('clock') && Math.floor(frame.now / CLOCK_STEP_MS),
      depends.has('membership') && this.#store.formations.membershipVersion,
      depends.has('runs') && this.#store.cells.revision(),
      depends.has('signatures') && this.#store.checks.version,
      depends.has('findings') && this.#store.unrevoked.version(),
    ]);
  }
}
