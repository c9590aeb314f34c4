import { isOpen } from '../../../cellos/cell.ts';
import type { Run } from '../../../cellos/runs/run.ts';
import { joined } from '../../../lib/lists.ts';
import { findAllRuns, findRuns } from '../../query/run-search.ts';
import { firstPending } from '../../signatures/pending.ts';
import { type Context, SIGNATURES } from '../../state/context.ts';
import type { Store } from '../../state/store.ts';

const FEWEST_TO_PRUNE = 1000;

/** Finds each run that comes to match a query after the watch began, once. */
export class RunWatcher {
  readonly #q: string;
  readonly #beganAt: number;
  /** The last `seq` of each run that was open when the watch began. These can come to match with no new event. */
  readonly #open = new Set<number>();
  /** The `seq` of one event of each run that has matched. Not the first, which changes when older history loads. */
  #known = new Set<number>();
  #pruneAt = FEWEST_TO_PRUNE;
  readonly #read = new WeakSet<readonly Run[]>();

  /** Throws QueryError. */
  constructor(context: Context, q: string) {
    this.#q = q;
    this.#beganAt = context.store.cursor;
    for (const part of findAllRuns(context, q)) {
      this.#read.add(part);
      for (const { lastSeq } of part) this.#known.add(lastSeq);
    }
    for (const run of joined(context.runs())) if (isOpen(run)) this.#open.add(run.lastSeq);
  }

  /** The runs that have come to match since the last call, in the order of their last events. */
  take(context: Context): Run[] {
    const { store } = context;
    const [{ parts }, named] = context.track(() => findRuns(context, this.#q));
    // Wait for the checks, or a run would match `-signature:verified` while its check is pending.
    if (named.has(SIGNATURES) && firstPending(store, this.#beganAt) !== Infinity) return [];
    const fresh: Run[] = [];
    for (const part of parts) {
      if (this.#read.has(part)) continue;
      this.#read.add(part);
      for (const run of part) {
        const isHistory = run.lastSeq <= this.#beganAt && !this.#open.has(run.lastSeq);
        if (isHistory || this.#known.has(run.lastSeq) || this.#wasKnown(store, run)) continue;
        this.#known.add(run.lastSeq);
        fresh.push(run);
      }
    }
    if (this.#known.size > this.#pruneAt) this.#prune(context);
    return fresh.sort((a, b) => a.lastSeq - b.lastSeq);
  }

  #wasKnown({ cells }: Store, { firstSeq }: Run): boolean {
    return cells.runBeginningAt(firstSeq)?.record.marks.some(({ seq }) => this.#known.has(seq)) === true;
  }

  /** Forgets the runs that are no longer loaded. */
  #prune(context: Context): void {
    const oldest = context.runs()[0]?.[0]?.firstSeq ?? 0;
    this.#known = new Set([...this.#known].filter((seq) => seq >= oldest));
    this.#pruneAt = Math.max(FEWEST_TO_PRUNE, 2 * this.#known.size);
  }
}
