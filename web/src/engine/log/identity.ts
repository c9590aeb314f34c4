import type { CellosEvent } from '../../cellos/event.ts';
import { textOf } from '../../cellos/json.ts';
import { mix, mixText } from '../../lib/hash.ts';
import { boundedMemo } from '../../lib/memo.ts';

const hashes = boundedMemo<number>(1000);
const hashOf = (text = ''): number => hashes(text, () => mixText(1, text));

/**
 * A 52-bit hash that identifies an event, or undefined if it has no id. It covers more than `source` and `id`,
 * because CellOS 0.6 uses one id for every baseline attestation.
 */
export function identityOf({ attributes, source, type, cellId, time = 0 }: CellosEvent): number | undefined {
  const id = textOf(attributes.id);
  if (id === undefined) return undefined;
  let [low, high] = [mix(1, time), mix(2, time)];
  for (let at = 0; at < id.length; at++) {
    low = mix(low, id.charCodeAt(at));
    high = mix(high, id.charCodeAt(at));
  }
  low = mix(low, hashOf(source));
  high = mixText(mix(high, hashOf(type)), cellId);
  return (high >>> 12) * 2 ** 32 + (low >>> 0) + 1;
}
