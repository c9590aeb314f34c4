import { stepsOf } from '../../lib/json-text.ts';
import type { Envelope } from '../envelope.ts';
import { type EventRef, seqAt, textAt } from '../log/segment.ts';
import type { Store } from '../state/store.ts';
import type { Api } from './api.ts';
import { HistoryReplaced, noBroker } from './fault.ts';

// A stream has no identity on the wire, and a recreated one reuses its numbers. So the console
// asks for an event that it holds, and compares.

// Two events are needed, but messages that are not JSON count towards a page's limit.
const SAMPLE = 5;

function valuesOf(text: string): string {
  return Array.from(stepsOf(text), ({ token }) => token)
    .sort()
    .join('\n');
}

/** Spacing and key order may differ between the stream and a page. */
export function isSameEvent(held: EventRef, { text }: Envelope): boolean {
  const heldText = textAt(held);
  return heldText === text || valuesOf(heldText) === valuesOf(text);
}

export interface StreamProbe {
  /** The server's copy of our newest event, or of the one at the cursor when none is held. */
  anchor?: Envelope;
  /** The first event past the cursor. */
  next?: Envelope;
  /** The stream's last `seq`. Asked for only when there is neither of the above. */
  tail?: number;
  /** The server shows nothing at all: it has no broker, or its stream is new and empty. */
  isBlank?: boolean;
}

/** Throws HistoryReplaced if the server's stream is not the one that the store holds. */
export async function probeStream(api: Api, store: Store): Promise<StreamProbe> {
  const { cursor } = store;
  const held = store.log.upTo(cursor);
  const anchorSeq = held ? seqAt(held) : cursor;
  const { events } = await api.events(Math.max(0, anchorSeq - 1), SAMPLE);
  const anchor = events.find(({ seq }) => seq === anchorSeq);
  if (held && anchor && !isSameEvent(held, anchor)) throw new HistoryReplaced();
  let next = events.find(({ seq }) => seq > anchorSeq);
  if (next && next.seq <= cursor) [next] = (await api.events(cursor, SAMPLE)).events;
  if (events.length > 0 || cursor === 0) return { anchor, next };

  const end = await api.end();
  const tail = end ?? (await api.formations()).cursor;
  if (!held || tail >= anchorSeq) return { tail };
  if (end === undefined && tail === 0) return { isBlank: true };
  throw new HistoryReplaced();
}

/**
 * Makes sure that what was just fetched is of the store's history, by a held event among `fetched`
 * if there is one. Gives whether the server still has an event that the store holds.
 */
export async function verifyPage(api: Api, store: Store, fetched: readonly Envelope[]): Promise<boolean> {
  const last = fetched.at(-1);
  const held = last && store.log.find(last.seq);
  if (held) {
    if (!isSameEvent(held, last)) throw new HistoryReplaced();
    return true;
  }
  const { anchor, isBlank } = await probeStream(api, store);
  if (isBlank) throw noBroker();
  return anchor !== undefined;
}
