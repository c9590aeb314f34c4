import { type Envelope, readEnvelope, readPage } from '../envelope.ts';
import type { SeqRange } from '../state/ranges.ts';
import { type Parcel, pack } from './parcel.ts';

export interface PackedPage {
  /** Of the events in the range. */
  parcels: Parcel[];
  /** The page's last event, which may be past the range. */
  last: Envelope | undefined;
}

/** Undefined if the body is not a reply of `/v1/events`. */
function packPage(body: string, { from, to }: SeqRange, segmentEvents: number): PackedPage | undefined {
  const events = readPage(body)?.events.filter(({ seq }) => seq >= from);
  const wanted = events?.filter(({ seq }) => seq <= to);
  return wanted && { parcels: pack(wanted, segmentEvents), last: events?.at(-1) };
}

const strictDecoder = new TextDecoder('utf-8', { fatal: true });

/** Undefined unless the bytes are whole lines of an export, in order. */
function packLines(bytes: Uint8Array, segmentEvents: number): Parcel[] | undefined {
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
  const parcels = pack(envelopesIn(text), segmentEvents);
  return isRegular ? parcels : undefined;
}

/** The work that any worker can do. */
export const PACKING = { packPage, packLines };
