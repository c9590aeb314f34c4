import { stepsOf } from '../../lib/json-text.ts';
import type { Envelope } from '../log/envelope.ts';
import { type EventRef, seqAt, textAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';
import type { Api } from './api.ts';
import { Fault, HistoryReplaced, NO_BROKER } from './fault.ts';

// A stream has no identity on the wire, and a recreated one reuses its numbers. So the console
// asks for an event that it holds, and compares.

// A probe's default limit. Two events would do, but messages that are not JSON count towards a page's limit.
const SAMPLE = 5;

function valuesOf(text: string): string {
  return Array.from(stepsOf(text), ({ token }) => token)
    .sort()
    .join('\n');
}

/** Whether two JSON texts hold the same values. Keys are ignored, as are order and spacing, which vary by route. */
export function isSameText(a: string, b: string): boolean {
  return a === b || valuesOf(a) === valuesOf(b);
}

export function isSameEvent(loaded: EventRef, { text }: Envelope): boolean {
  return isSameText(textAt(loaded), text);
}

export interface StreamProbe {
  /** The server's copy of our newest event, or of the one at the cursor when none is loaded. */
  anchor?: Envelope;
  /** The page's events up to the anchor. A new store shows them as its first rows. */
  earlier: Envelope[];
  /** The first events past the cursor. */
  later: Envelope[];
  /** The stream's last `seq`. Set only if the page was empty, or the stream ends before the cursor. */
  tail?: number;
  /** The server shows nothing at all: it has no broker, or its stream is new and empty. */
  isBlank?: boolean;
}

/** Asks the server for our newest event and those after it. Throws HistoryReplaced if it has another stream. */
export async function probeStream(
  api: Api,
  store: Store,
  limit = SAMPLE,
  lookBack = 1,
): Promise<StreamProbe> {
  const { cursor } = store;
  const loaded = store.log.upTo(cursor);
  const anchorSeq = loaded ? seqAt(loaded) : cursor;
  const { events } = await api.events(Math.max(0, anchorSeq - lookBack), limit);
  const anchor = events.find(({ seq }) => seq === anchorSeq);
  if (loaded && anchor && !isSameEvent(loaded, anchor)) throw new HistoryReplaced();
  // Retention drops the oldest events first, so a stream that skips ours and keeps an older one is another stream.
  const skipsAnchor = loaded && !anchor && events.length > 0;
  if (skipsAnchor && (await api.events(0, SAMPLE)).events.some(({ seq }) => seq < anchorSeq))
    throw new HistoryReplaced();
  const earlier = events.filter(({ seq }) => seq <= anchorSeq);
  const later = events.filter(({ seq }) => seq > cursor);
  if (later.length > 0 || anchor?.seq === cursor || cursor === 0) return { anchor, earlier, later };

  const end = await api.end();
  const tail = end ?? (await api.formations()).cursor;
  if (loaded && end === undefined && tail === 0) return { earlier, later, isBlank: true };
  if (loaded && tail < cursor) throw new HistoryReplaced();
  if (events.length === 0 || tail < cursor) return { earlier: [], later, tail };
  return { anchor, earlier, later: tail > cursor ? (await api.events(cursor, limit)).events : [] };
}

/** Throws unless the server still has the store's stream. Returns the newest `seq` that the probe saw, or 0. */
export async function verifyStream(api: Api, store: Store): Promise<number> {
  const { anchor, later, isBlank } = await probeStream(api, store);
  if (isBlank) throw new Fault(NO_BROKER);
  return (later.at(-1) ?? anchor)?.seq ?? 0;
}
