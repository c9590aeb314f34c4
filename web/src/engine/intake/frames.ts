import type { ByteRange } from '../log/shredder.ts';

/** The position of an unparsed frame's event in a buffer, and the frame's `seq`. */
export interface Frame extends ByteRange {
  seq: number;
}

const SEQ_FIRST = /^\{"seq":([1-9]\d{0,14}),"event":/;
const SEQ_LAST = /,"seq":([1-9]\d{0,14})\}$/;
const EVENT_FIRST = '{"event":';
/** Enough for either end of a frame, with a `seq` of 15 digits. */
const FRAMING_BYTES = 31;
const [CARRIAGE_RETURN, CLOSING_BRACE] = [0x0d, 0x7d];

const asciiOf = (bytes: Uint8Array): string => Reflect.apply(String.fromCharCode, undefined, bytes);

/** Locates the event in one frame. The server writes `seq` either first or last, and any other form gives undefined. */
function frameAt(bytes: Uint8Array, { start, end }: ByteRange): Frame | undefined {
  const head = asciiOf(bytes.subarray(start, start + FRAMING_BYTES));
  const first = bytes[end - 1] === CLOSING_BRACE && SEQ_FIRST.exec(head);
  if (first) return { seq: Number(first[1]), start: start + first[0].length, end: end - 1 };
  const last = SEQ_LAST.exec(asciiOf(bytes.subarray(Math.max(start, end - FRAMING_BYTES), end)));
  if (!last || !head.startsWith(EVENT_FIRST)) return undefined;
  return { seq: Number(last[1]), start: start + EVENT_FIRST.length, end: end - last[0].length };
}

/** The parts of a block between separators, less any carriage return at their end. Empty ones are left out. */
export function spansIn(bytes: Uint8Array, separator: string): ByteRange[] {
  const spans: ByteRange[] = [];
  for (let start = 0, next = 0; start < bytes.length; start = next + 1) {
    next = bytes.indexOf(separator.charCodeAt(0), start);
    if (next === -1) next = bytes.length;
    const end = bytes[next - 1] === CARRIAGE_RETURN ? next - 1 : next;
    if (end > start) spans.push({ start, end });
  }
  return spans;
}

/** Finds a block's frames without parsing. Undefined unless all are in `seq` order and in one of the server's forms. */
export function findFrames(bytes: Uint8Array, separator: string): Frame[] | undefined {
  const frames = spansIn(bytes, separator).map((span) => frameAt(bytes, span));
  const isInOrder = (frame: Frame | undefined, at: number): frame is Frame =>
    frame !== undefined && frame.start < frame.end && frame.seq > (frames[at - 1]?.seq ?? 0);
  return frames.every(isInOrder) ? frames : undefined;
}
