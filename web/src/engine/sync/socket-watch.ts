// Judges an open socket: whether it keeps up, and when to probe or poll the server.

import type { Facts, Socket } from './states.ts';
import { MS } from './timings.ts';

/** Up to this many events behind is no lag: they may be in transit, or messages that the server never serves. */
const FEW_EVENTS = 50;
/** More events than this between two polls are a burst, during which polls come more often. */
const BURST_EVENTS = 2000;

export const isBehind = (seq: number, end: number): boolean => end - seq > FEW_EVENTS;

export function openedSocket({ now, cursor, isEmpty }: Facts, last: Socket | undefined): Socket {
  const { deliveredAt = 0, busySince = now, busyUntil = 0 } = last ?? {};
  const seqs = { since: cursor, position: cursor, owed: cursor, end: cursor };
  const times = { openedAt: now, heardAt: now, answeredAt: now, deliveredAt, busySince, busyUntil };
  return { ...seqs, ...times, isFirst: isEmpty, lastPoll: { at: now, cursor, bursts: 0 } };
}

export function afterDelivery(socket: Socket, seq: number, now: number): Partial<Socket> {
  if (seq <= socket.position) return {};
  const busySince = now - socket.deliveredAt < MS.busyPause ? socket.busySince : now;
  const busyFor = now - busySince;
  const busyUntil = busyFor < MS.busyAfter ? 0 : now + Math.min(MS.busyMemory, MS.busyPause + busyFor);
  return { position: seq, deliveredAt: now, busySince, busyUntil };
}

/** Whether the socket lacks an event that a probe found, and has brought nothing for `MS.delivery` since. */
export function isStalled({ position, owed, deliveredAt, answeredAt }: Socket, now: number): boolean {
  return position < owed && now - Math.max(deliveredAt, answeredAt) > MS.delivery;
}

/** Whether a busy stream has had neither an event nor a reply to a probe or poll for `MS.busyPause`, as of `time`. */
export function isOverdue({ deliveredAt, answeredAt, busyUntil }: Socket, time: number): boolean {
  const dueAt = Math.max(deliveredAt, answeredAt) + MS.busyPause;
  return dueAt <= Math.min(busyUntil, time);
}

export function dueQuestion(
  socket: Socket,
  isCatchingUp: boolean,
  { now, cursor }: Facts,
): { question: 'probe' | 'poll'; socket: Socket } | undefined {
  const { position, owed, end, deliveredAt, answeredAt, lastPoll } = socket;
  if (socket.question || position < owed || Math.abs(now - answeredAt) < MS.betweenQuestions)
    return undefined;
  if (isOverdue(socket, now) || (cursor < end && now - deliveredAt > MS.betweenQuestions))
    return { question: 'probe', socket };
  // A new poll would restart `MS.lagGrace`, and so hide a socket that lags.
  if (!isCatchingUp && isBehind(cursor, end)) return undefined;
  const isBurst = (isCatchingUp && cursor < end) || cursor - lastPoll.cursor > BURST_EVENTS;
  const interval = (isBurst && (MS.burstPolls[lastPoll.bursts] ?? MS.burstPolls.at(-1))) || MS.poll;
  // Polls fall on round times, so that all tabs ask together and the proxy asks once.
  if (Math.floor(now / interval) === Math.floor(lastPoll.at / interval)) return undefined;
  const bursts = isBurst ? lastPoll.bursts + 1 : 0;
  return { question: 'poll', socket: { ...socket, lastPoll: { at: now, cursor, bursts } } };
}
