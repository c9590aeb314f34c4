import { seqAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';

/** The `seq` of the oldest event past `after` whose signature is still to be checked. Infinity if there is none. */
export function firstPending(store: Store, after = 0): number {
  const { checks } = store;
  for (const segment of store.log.segments()) {
    const rows = segment.lastSeq > after ? checks.rowsIn(segment).get('pending') : undefined;
    const row = rows?.find((one) => seqAt({ segment, row: one }) > after);
    if (row !== undefined) return seqAt({ segment, row });
  }
  return Infinity;
}
