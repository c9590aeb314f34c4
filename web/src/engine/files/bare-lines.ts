/** The fast path of `open-lines.ts` for events with no `seq`, which must be sorted by time before packing. */
import { QUOTE } from '../../lib/json-text.ts';
import { joinedBytes } from '../log/bytes.ts';
import type { ByteRange } from '../log/shredder.ts';
import type { Store } from '../state/store.ts';
import { interleave } from './merge.ts';
import { directionOf, type Instant, instantAt, type Placed } from './order.ts';

export interface BareLine extends Placed, ByteRange {
  block: Uint8Array;
}

const TIME_KEY = new TextEncoder().encode('"time":');
const LINE_END = Uint8Array.of(0x0a);

const decoder = new TextDecoder();

/** The last `time` on a line, found without parsing. It may not be the event's own time, so `isAsExpected` checks. */
function likelyInstant(block: Uint8Array, { start, end }: ByteRange): Instant | undefined {
  for (let at = end - TIME_KEY.length; at > start; at--) {
    let matched = 0;
    while (matched < TIME_KEY.length && block[at + matched] === TIME_KEY[matched]) matched++;
    if (matched < TIME_KEY.length) continue;
    const from = block.indexOf(QUOTE, at + matched) + 1;
    return instantAt(decoder.decode(block.subarray(from, block.indexOf(QUOTE, from))));
  }
  return undefined;
}

export function bareLineAt(block: Uint8Array, span: ByteRange): BareLine {
  return { block, start: span.start, end: span.end, seq: undefined, instant: likelyInstant(block, span) };
}

/** Sorts and numbers lines as `merge` would. Undefined if they are shuffled, since sorting those needs parsing. */
export function inOrderOfTime(lines: BareLine[]): BareLine[] | undefined {
  const direction = directionOf(lines);
  const ordered = direction && interleave([], [direction === 'rising' ? lines : lines.toReversed()]);
  return ordered?.map((line, index) => Object.assign(line, { seq: index + 1 }));
}

export const bytesOf = (lines: readonly BareLine[]): Uint8Array =>
  joinedBytes(lines.flatMap(({ block, start, end }) => [block.subarray(start, end), LINE_END])).bytes;

/** Whether each line, now that it is parsed and stored, is a CloudEvent with the time that it was sorted by. */
export function isAsExpected({ log }: Store, sortedBy: readonly (number | undefined)[]): boolean {
  return log.segments().every(({ groups, seqs, times }) => {
    const hasItsTime = (time: number, row: number): boolean =>
      instantAt(undefined, time || undefined)?.millisecond === sortedBy[(seqs[row] as number) - 1];
    return groups.every(({ shape }) => shape.slotsAt('specversion').length > 0) && times.every(hasItsTime);
  });
}
