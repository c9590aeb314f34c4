import { isObject, objectOf, parseJson } from '../../cellos/json.ts';
import { isSeq } from '../../cellos/snapshots.ts';
import { memberOf, partsOf } from '../../lib/json-text.ts';

/** One event of the stream: its text as the server wrote it, and that text parsed. */
export interface Envelope {
  seq: number;
  text: string;
  value: unknown;
}

/** Undefined for anything but `{"seq": <1 or more>, "event": …}`. */
export function readEnvelope(frame: string): Envelope | undefined {
  const parsed = parseJson(frame);
  if (!isObject(parsed) || !isSeq(parsed.seq) || parsed.seq === 0) return undefined;
  const text = memberOf(frame, 'event');
  return text === undefined ? undefined : { seq: parsed.seq, text, value: parsed.event };
}

/** The proxy puts this before each frame of a batch, as in RFC 7464. */
export const RECORD_SEPARATOR = '\x1e';

export function framesIn(batch: string): string[] {
  const frames = batch.split(RECORD_SEPARATOR);
  return frames[0] === '' ? frames.slice(1) : frames;
}

export interface EventsPage {
  events: Envelope[];
  cursor: number | undefined;
}

/** A reply of `/v1/events`, with its events in order and each once. */
export function readPage(body: string): EventsPage | undefined {
  const { events, cursor } = objectOf(parseJson(body));
  if (!Array.isArray(events)) return undefined;
  const envelopes = partsOf(memberOf(body, 'events') ?? '[]')
    .flatMap((text) => readEnvelope(text) ?? [])
    .sort((a, b) => a.seq - b.seq)
    .filter(({ seq }, at, all) => seq !== all[at - 1]?.seq);
  return { events: envelopes, cursor: isSeq(cursor) ? cursor : undefined };
}
