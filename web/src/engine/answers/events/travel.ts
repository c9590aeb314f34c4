import { seqAt } from '../../log/segment.ts';
import type { Scene } from '../../state/scene.ts';
import { type EventRow, eventRow } from './events.ts';

/** The held event that is `by` events from the moment shown, or the nearest there is. */
export function step({ store, at }: Scene, { by }: { by: number }): number | null {
  let seq = at ?? store.cursor;
  for (let steps = 0; steps < Math.abs(by); steps++) {
    const next = by > 0 ? (store.gaps.at(seq + 1)?.to ?? seq) + 1 : seq - 1;
    const ref = store.log.upTo(next) ?? store.log.first();
    if (!ref) return null;
    seq = seqAt(ref);
  }
  return seq;
}

/** The event that the moment shown follows, if it is held. */
export function moment(scene: Scene): EventRow | null {
  const ref = scene.store.log.find(scene.at ?? scene.store.cursor);
  return ref ? eventRow(scene, ref) : null;
}
