import { checkSignatures } from '../../cellos/signatures/verifier.ts';
import { countUpTo } from '../../lib/sorted.ts';
import { withWords } from '../log/bytes.ts';
import { type Envelope, framesIn, RECORD_SEPARATOR, readEnvelope, readPage } from '../log/envelope.ts';
import type { SeqRange } from '../log/ranges.ts';
import { HOLE } from '../log/shape.ts';
import { type Frame, findFrames, spansIn } from './frames.ts';
import { type PackedSegment, pack, packBytes } from './packed-segment.ts';

/** A part of the server's history, ready for the store. */
export interface Packed {
  /** Only the events in the `wanted` ranges of `seq` that the task was given. */
  segments: PackedSegment[];
  first: Envelope | undefined;
  /** The first event past the `wanted` ranges, or else the last one received. It shows how far the reply reached. */
  last: Envelope | undefined;
}

const EVERY_SEQ = [{ from: 1, to: Infinity }];
/** Events with more jumps in `seq` than this are not cut at any, since many small segments cost too much memory. */
const MOST_CUTS = 8;
const decoder = new TextDecoder();

/** Cuts events where their `seq` jumps. Segments cannot overlap, so this leaves room for what was jumped over. */
function cutAtJumps<Event extends { seq: number }>(events: Event[]): Event[][] {
  const starts = [...events.keys()].filter((at) => events[at]?.seq !== (events[at - 1]?.seq ?? -1) + 1);
  return starts.length > MOST_CUTS + 1
    ? [events]
    : starts.map((start, n) => events.slice(start, starts[n + 1]));
}

/** Packs the events in the ascending `wanted` ranges. No segment spans two ranges, as the store has what is between. */
function packWanted<Event extends { seq: number }>(
  events: readonly Event[],
  wanted: readonly SeqRange[],
  packAll: (events: Event[]) => PackedSegment[],
): { segments: PackedSegment[]; first: Event | undefined; last: Event | undefined } {
  const parts = wanted.map(({ from, to }) =>
    events.slice(countUpTo(events, from - 1), countUpTo(events, to)),
  );
  return {
    segments: parts.flatMap(cutAtJumps).flatMap(packAll),
    first: parts.find(({ length }) => length > 0)?.[0],
    last: events[countUpTo(events, wanted.at(-1)?.to ?? 0)] ?? events.at(-1),
  };
}

/** Undefined if the body is not a reply of `/v1/events`. */
function packPage(body: string, wanted: readonly SeqRange[], segmentEvents: number): Packed | undefined {
  const page = readPage(body);
  return page && packWanted(page.events, wanted, (events) => pack(events, segmentEvents));
}

/** Packs straight from bytes. Undefined with no frames, or if a wanted event is invalid JSON or has encoded data. */
function packRegular(
  bytes: Uint8Array,
  frames: readonly Frame[] | undefined,
  wanted: readonly SeqRange[],
  segmentEvents: number,
): Packed | undefined {
  if (!frames?.length) return undefined;
  try {
    const text = withWords(bytes);
    const { segments, first, last } = packWanted(frames, wanted, (part) =>
      packBytes(text, part, segmentEvents),
    );
    const envelopeOf = ({ seq, start, end }: Frame): Envelope => {
      const json = decoder.decode(bytes.subarray(start, end));
      return { seq, text: json, value: JSON.parse(json) };
    };
    return { segments, first: first && envelopeOf(first), last: last && envelopeOf(last) };
  } catch {
    return undefined;
  }
}

/** Packs a block of the server's frames. Undefined if it is empty, as after a transfer to a worker that then died. */
function packFrames(
  bytes: Uint8Array,
  wanted: readonly SeqRange[],
  segmentEvents: number,
): Packed | undefined {
  if (bytes.length === 0) return undefined;
  const regular = packRegular(bytes, findFrames(bytes, RECORD_SEPARATOR), wanted, segmentEvents);
  if (regular) return regular;
  const events: Envelope[] = [];
  for (const envelope of framesIn(decoder.decode(bytes)).map(readEnvelope))
    if (envelope && envelope.seq > (events.at(-1)?.seq ?? 0)) events.push(envelope);
  return packWanted(events, wanted, (part) => pack(part, segmentEvents));
}

/** Packs a batch of live frames. Undefined if they are out of order, or if `packRegular` refuses them. */
function packBatch(frames: string, segmentEvents: number): PackedSegment[] | undefined {
  const bytes = new TextEncoder().encode(frames);
  return packRegular(bytes, findFrames(bytes, RECORD_SEPARATOR), EVERY_SEQ, segmentEvents)?.segments;
}

/** Packs an export's lines, or bare events to be numbered from `firstSeq`. Undefined if any line is irregular. */
function packLines(bytes: Uint8Array, segmentEvents: number, firstSeq?: number): PackedSegment[] | undefined {
  const frames = firstSeq
    ? spansIn(bytes, '\n').map(({ start, end }, at) => ({ seq: firstSeq + at, start, end }))
    : findFrames(bytes, '\n');
  const segments = packRegular(bytes, frames, EVERY_SEQ, segmentEvents)?.segments;
  // A line whose event is a JSON string may have the real event inside it, which only `files/unwrap.ts` extracts.
  const hasString = segments?.some(({ groups }) => groups.some(({ skeleton }) => skeleton.trim() === HOLE));
  return hasString ? undefined : segments;
}

/** Packs events from their texts, which must be valid JSON and in `seq` order. */
function packTexts(
  events: readonly Omit<Envelope, 'value'>[],
  segmentEvents: number,
): PackedSegment[] | undefined {
  const frames = events.map(({ seq, text }) => `{"seq":${seq},"event":${text}}`).join(RECORD_SEPARATOR);
  return packFrames(new TextEncoder().encode(frames), EVERY_SEQ, segmentEvents)?.segments;
}

/** The work that the engine hands to its helpers. */
export const TASKS = { packPage, packFrames, packBatch, packLines, packTexts, checkSignatures };
