import type { CellosEvent } from '../../cellos/event.ts';
import { textOf } from '../../cellos/json.ts';
import { mix, mixText } from '../../lib/hash.ts';

/**
 * 52 bits that tell an event from all others; undefined if it has no id. CloudEvents promises that
 * `source` and `id` are enough, but CellOS 0.6 uses one id for every baseline attestation.
 */
export function identityOf({ attributes, source, type, cellId, time = 0 }: CellosEvent): number | undefined {
  const id = textOf(attributes.id);
  if (id === undefined) return undefined;
  const low = mixText(mixText(mix(1, time), id), source);
  const high = mixText(mixText(mixText(mix(2, time), id), cellId), type.slice(-24));
  return (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
}
