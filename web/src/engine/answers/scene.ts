import type { Cell } from '../../cellos/cell.ts';
import { timeAt } from '../log/segment.ts';
import { QueryError } from '../query/parse.ts';
import { remembered } from '../query/scans.ts';
import { type Scope, type Search, Searches } from '../query/search.ts';
import type { QueryProblem } from '../query/syntax.ts';
import type { TimeFrame } from '../query/values.ts';
import type { Store } from '../state/store.ts';
import type { Clock } from '../sync/ports.ts';

/** How the page is looking at the history. It comes with every question. */
export interface Lens {
  /** Just after this event; undefined for the present. */
  at: number | undefined;
  isUtc: boolean;
}

const SCAN_BUDGET_MS = 50;
const SEGMENTS_ALWAYS_READ = 8;

const searchesOf = remembered((store: Store) => new Searches(store));

/** A store, seen at one moment. Every answer is a function of one. */
export class Scene {
  readonly store: Store;
  readonly at: number | undefined;
  /** The time of the moment shown, for ages and durations. Undefined if the record does not tell. */
  readonly now: number | undefined;
  readonly frame: TimeFrame;
  readonly #isLate: () => boolean;

  /** `currentAt` is when the store was last known to be current; undefined for a file. */
  constructor(store: Store, { at: asked, isUtc }: Lens, clock: Clock, currentAt: number | undefined) {
    // Until that event comes, the nearest moment is the present.
    const at = asked !== undefined && asked > store.cursor ? undefined : asked;
    const askedAt = clock.now();
    const place =
      at === undefined && currentAt !== undefined ? undefined : store.log.upTo(at ?? store.cursor);
    const eventTime = place && timeAt(place);
    this.store = store;
    this.at = at;
    this.now = at === undefined ? (currentAt ?? eventTime) : eventTime;
    this.frame = { now: (at === undefined ? undefined : eventTime) ?? askedAt, isUtc };
    this.#isLate = () => clock.now() - askedAt > SCAN_BUDGET_MS;
  }

  /**
   * For a stage of an answer that can be given in part, and finished on the next asking. Call the
   * result before each segment. A few are always allowed, or a slow stage would starve the next.
   */
  budget(): () => boolean {
    let segments = 0;
    return () => ++segments > SEGMENTS_ALWAYS_READ && this.#isLate();
  }

  /** Throws QueryError; see `orProblem`. */
  search(q: string, scope?: Scope): Search {
    return searchesOf(this.store).of(q, scope, this.frame);
  }

  /** Every cell of this moment, in the order in which the console first met them. */
  cells(): readonly Cell[] {
    return this.store.census.at(this.at).all;
  }

  troubledCells(): readonly Cell[] {
    return this.store.census.at(this.at).troubled;
  }
}

/** An answer to a question that holds a query, which may be mistyped. */
export type OrProblem<Answer> = (Answer & { problem?: undefined }) | { problem: QueryProblem };

export function orProblem<Answer extends object>(answer: () => Answer): OrProblem<Answer> {
  try {
    return answer();
  } catch (error) {
    if (error instanceof QueryError) return { problem: error.problem };
    throw error;
  }
}

/** Which rows of a list the page wants. */
export interface Slice {
  offset: number;
  limit: number;
}

export interface Rows<Row> {
  total: number;
  offset: number;
  rows: Row[];
}
