import { verdictOf } from '../../cellos/signatures/checks.ts';
import type { EventRef, Segment } from '../log/segment.ts';
import type { Store } from '../state/store.ts';

/** For a segment whose copies have all been weighed, under which keys. */
const weighedUnder = new WeakMap<Segment, number>();

/**
 * Among the copies of an event a verified one counts, so a broken copy that was sent first cannot hide it.
 * Gives whether that changed anything.
 */
export function countVerifiedCopies(store: Store): boolean {
  let hasChanged = false;
  const { checks } = store;
  const isVerified = (ref: EventRef): boolean => verdictOf(checks.at(ref)) === 'verified';
  for (const segment of store.log.segments()) {
    if (segment.copies.size === 0 || weighedUnder.get(segment) === checks.keysVersion) continue;
    if (checks.rowsIn(segment).has('pending')) continue;
    weighedUnder.set(segment, checks.keysVersion);
    for (const row of segment.copies) {
      const copy = { segment, row };
      const counted = isVerified(copy) ? store.countedCopyOf(copy) : undefined;
      if (!counted || isVerified(counted)) continue;
      if (checks.at(counted) === 'pending') {
        weighedUnder.delete(segment);
        continue;
      }
      store.countVerifiedCopy(copy);
      hasChanged = true;
    }
  }
  return hasChanged;
}
