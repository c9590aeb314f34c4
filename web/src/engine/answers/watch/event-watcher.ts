import type { EventRef } from '../../log/segment.ts';
import { searchIn } from '../../query/event-search.ts';
import { firstPending } from '../../signatures/pending.ts';
import { type Context, SIGNATURES } from '../../state/context.ts';

/** Finds each event that matches a query and is newer than the watch, once. */
export class EventWatcher {
  readonly #q: string;
  #after: number;

  constructor({ store }: Context, q: string) {
    this.#q = q;
    this.#after = store.cursor;
  }

  /** The new matches up to `settledSeq`, oldest first. All events up to it must have arrived. Throws QueryError. */
  take(context: Context, settledSeq: number): EventRef[] {
    const [search, named] = context.track(() => searchIn(context, this.#q));
    const refs: EventRef[] = [];
    const unchecked = named.has(SIGNATURES) ? firstPending(context.store, this.#after) : Infinity;
    const upTo = Math.min(settledSeq, unchecked - 1);
    for (const segment of context.store.log.segments()) {
      if (segment.lastSeq <= this.#after || segment.firstSeq > upTo) continue;
      for (const row of search.hitsIn(segment).rows) {
        const seq = segment.seqs[row] ?? 0;
        if (seq > this.#after && seq <= upTo && !segment.copies.has(row)) refs.push({ segment, row });
      }
    }
    this.#after = Math.max(this.#after, upTo);
    return refs;
  }
}
