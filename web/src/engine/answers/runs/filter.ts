import { firstIndex } from '../../../lib/sorted.ts';
import type { Hits } from '../../log/hits.ts';
import type { Context } from '../../state/context.ts';
import { searchIn } from '../event-search.ts';

/** An answer that may lack its oldest part, for now. */
export interface ItemsSoFar<Item> {
  items: readonly Item[];
  isPartial: boolean;
}

function holds(all: readonly Hits[], seq: number): boolean {
  const hits = all[firstIndex(all.length, (index) => (all[index]?.segment.lastSeq ?? 0) >= seq)];
  if (!hits) return false;
  const seqOf = (index: number): number => hits.segment.seqs[hits.rows[index] ?? -1] ?? 0;
  return seqOf(firstIndex(hits.rows.length, (index) => seqOf(index) >= seq)) === seq;
}

/** Keeps whole the items of which any event matches `q`. Throws QueryError. */
export function narrowed<Item>(
  context: Context,
  q: string,
  { items, isPartial }: ItemsSoFar<Item>,
  seqsOf: (item: Item) => readonly (number | undefined)[],
): ItemsSoFar<Item> {
  if (q.trim() === '') return { items, isPartial };
  const found = searchIn(context, q).hits(context.at, context.budget());
  return {
    items: items.filter((item) => seqsOf(item).some((seq) => seq !== undefined && holds(found.all, seq))),
    isPartial: isPartial || found.isPartial,
  };
}
