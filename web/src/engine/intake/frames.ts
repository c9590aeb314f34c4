import { type Bytes, nextByte } from '../log/bytes.ts';
import type { ByteRange } from '../log/shredder.ts';

/** The position of an unparsed frame's event in a buffer, and the frame's `seq`. */
export interface Frame extends ByteRange {
  seq: number;
}

const encoder = new TextEncoder();
const bytesIn = (text: string): Uint8Array => encoder.encode(text);
const [SEQ_FIRST, THEN_EVENT] = [bytesIn('{"seq":'), bytesIn(',"event":')];
const [EVENT_FIRST, THEN_SEQ] = [bytesIn('{"event":'), bytesIn(',"seq":')];
const [CARRIAGE_RETURN, COMMA, ZERO, CLOSING_BRACE] = [0x0d, 0x2c, 0x30, 0x7d];
const MOST_DIGITS = 15;

function hasAt(bytes: Uint8Array, at: number, wanted: Uint8Array): boolean {
  for (let index = 0; index < wanted.length; index++) if (bytes[at + index] !== wanted[index]) return false;
  return true;
}

/** NaN unless the bytes are a whole number from 1 on. */
function seqBetween(bytes: Uint8Array, start: number, end: number): number {
  let seq = start < end && end - start <= MOST_DIGITS && bytes[start] !== ZERO ? 0 : Number.NaN;
  for (let at = start; at < end && seq >= 0; at++) {
    const digit = (bytes[at] as number) - ZERO;
    seq = digit >= 0 && digit <= 9 ? seq * 10 + digit : Number.NaN;
  }
  return seq;
}

/** The server has two spellings, with `seq` first and with it last. `close` is the frame's last byte. */
function frameBetween(bytes: Uint8Array, start: number, close: number): Frame | undefined {
  if (bytes[close] !== CLOSING_BRACE) return undefined;
  if (hasAt(bytes, start, SEQ_FIRST)) {
    const comma = bytes.indexOf(COMMA, start);
    const seq = seqBetween(bytes, start + SEQ_FIRST.length, comma);
    return hasAt(bytes, comma, THEN_EVENT)
      ? { seq, start: comma + THEN_EVENT.length, end: close }
      : undefined;
  }
  const comma = bytes.lastIndexOf(COMMA, close);
  if (!hasAt(bytes, start, EVENT_FIRST) || !hasAt(bytes, comma, THEN_SEQ)) return undefined;
  return {
    seq: seqBetween(bytes, comma + THEN_SEQ.length, close),
    start: start + EVENT_FIRST.length,
    end: comma,
  };
}

/** The parts of a block between separators, less any carriage return at their end. Empty ones are left out. */
export function spansIn({ bytes, words }: Bytes, separator: string): ByteRange[] {
  const spans: ByteRange[] = [];
  for (let start = 0, next = 0; start < bytes.length; start = next + 1) {
    next = nextByte(words, separator.charCodeAt(0), start, bytes.length);
    const end = bytes[next - 1] === CARRIAGE_RETURN ? next - 1 : next;
    if (end > start) spans.push({ start, end });
  }
  return spans;
}

/** Finds the frames of a block without parsing them. Throws unless all are in order, and spelt as the server does. */
export function findFrames(text: Bytes, separator: string): Frame[] {
  let lastSeq = 0;
  return spansIn(text, separator).map(({ start, end }) => {
    const frame = frameBetween(text.bytes, start, end - 1);
    const isInOrder = frame && frame.seq > lastSeq && frame.start < frame.end;
    if (!isInOrder) throw new SyntaxError('A frame is not as the server writes it.');
    lastSeq = frame.seq;
    return frame;
  });
}
