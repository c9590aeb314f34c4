import { seqAt } from '../../log/segment.ts';
import type { Context } from '../../state/context.ts';
import { type EventRow, eventRow } from './events.ts';

/** The `seq` of the loaded event that is `by` events from the moment shown, or of the nearest there is. */
export function step({ store, at }: Context, { by }: { by: number }): number | null {
  let seq = at ?? store.cursor;
  for (let steps = 0; steps < Math.abs(by); steps++) {
    const next = by > 0 ? (store.gaps.at(seq + 1)?.to ?? seq) + 1 : seq - 1;
    const ref = store.log.upTo(next) ?? store.log.first();
    if (!ref) return null;
    seq = seqAt(ref);
  }
  return seq;
}

/** The last event of the moment shown, if it is loaded. */
export function moment(context: Context): EventRow | null {
  const ref = context.store.log.find(context.at ?? context.store.cursor);
  return ref ? eventRow(context, ref) : null;
}
