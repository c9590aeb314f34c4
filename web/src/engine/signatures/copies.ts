import { verdictOf } from '../../cellos/signatures/checks.ts';
import type { EventRef } from '../log/segment.ts';
import type { Store } from '../state/store.ts';

/**
 * Makes a verified copy of an event the one that counts, so that a forged copy that was sent first cannot hide
 * it. Returns whether that changed anything.
 */
export function countVerifiedCopies(store: Store): boolean {
  let hasChanged = false;
  const { checks } = store;
  const isVerified = (ref: EventRef): boolean => verdictOf(checks.at(ref)) === 'verified';
  for (const segment of store.log.segments()) {
    if (segment.copies.size === 0 || checks.weighed.has(segment)) continue;
    if (checks.rowsIn(segment).has('pending')) continue;
    checks.weighed.add(segment);
    for (const row of segment.copies) {
      const copy = { segment, row };
      const counted = isVerified(copy) ? store.countedCopyOf(copy) : undefined;
      if (!counted || isVerified(counted)) continue;
      if (checks.at(counted) === 'pending') {
        checks.weighed.delete(segment);
        continue;
      }
      store.countVerifiedCopy(copy);
      hasChanged = true;
    }
  }
  return hasChanged;
}
