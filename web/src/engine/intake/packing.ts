import { type Envelope, framesIn, readEnvelope, readPage } from '../log/envelope.ts';
import type { SeqRange } from '../log/ranges.ts';
import { type PackedSegment, pack } from './packed-segment.ts';

/** A part of the server's history, ready for the store. */
export interface Packed {
  /** Of the wanted events. */
  segments: PackedSegment[];
  first: Envelope | undefined;
  /** The first event past the wanted ones, or else the last that came. */
  last: Envelope | undefined;
}

/** The ranges are in order. No packed segment spans two of them, since the store has the events between. */
function packWanted(events: Iterator<Envelope>, wanted: readonly SeqRange[], segmentEvents: number): Packed {
  let next = events.next();
  let first: Envelope | undefined;
  let last: Envelope | undefined;
  function* eventsIn({ from, to }: SeqRange): Generator<Envelope> {
    for (; !next.done && next.value.seq <= to; next = events.next()) {
      if (next.value.seq <= (last?.seq ?? 0)) continue;
      last = next.value;
      if (last.seq < from) continue;
      first ??= last;
      yield last;
    }
  }
  const segments = wanted.flatMap((range) => pack(eventsIn(range), segmentEvents));
  return { segments, first, last: next.done ? last : next.value };
}

/** Undefined if the body is not a reply of `/v1/events`. */
function packPage(body: string, wanted: readonly SeqRange[], segmentEvents: number): Packed | undefined {
  const page = readPage(body);
  return page && packWanted(page.events.values(), wanted, segmentEvents);
}

function packFrames(bytes: Uint8Array, wanted: readonly SeqRange[], segmentEvents: number): Packed {
  function* events(): Generator<Envelope> {
    for (const frame of framesIn(new TextDecoder().decode(bytes))) {
      const envelope = readEnvelope(frame);
      if (envelope) yield envelope;
    }
  }
  return packWanted(events(), wanted, segmentEvents);
}

const strictDecoder = new TextDecoder('utf-8', { fatal: true });

/** Undefined unless the bytes are whole lines of an export, in order. */
function packLines(bytes: Uint8Array, segmentEvents: number): PackedSegment[] | undefined {
  let isRegular = true;
  // One at a time, so that each parsed event is garbage before the next, which costs the collector nothing.
  function* envelopesIn(text: string): Generator<Envelope> {
    let lastSeq = 0;
    for (const line of text.split('\n')) {
      if (line === '') continue;
      const envelope = line.startsWith('{"seq":') ? readEnvelope(line.trimEnd()) : undefined;
      isRegular = envelope !== undefined && envelope.seq > lastSeq && typeof envelope.value !== 'string';
      if (!envelope || !isRegular) return;
      lastSeq = envelope.seq;
      yield envelope;
    }
  }
  let text: string;
  try {
    text = strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
  const segments = pack(envelopesIn(text), segmentEvents);
  return isRegular ? segments : undefined;
}

/** The work that any worker can do. */
export const PACKING = { packPage, packFrames, packLines };
