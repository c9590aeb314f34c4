// Following the stream, as one pure function. `Session` feeds it events and carries out its effects.
//
//   waiting ─► checkingIn ─► opening ─► verifying ─► catchingUp ◄─► live
//                               ▲          │             ▲           │
//                               └ skipping ┘             └ doubting ◄┘
//
// Any state goes back to `waiting` when the socket or the server is lost.
//
// If the broker dies while history is read, that read fails and keeps what it has. The live socket stays open and
// silent, so `watch` asks the server, which fails too: `doubt` stops saying "Live" and pauses history. Once a probe
// succeeds, `follow` resumes history, which asks for just what is missing. A socket that then stays silent is replaced.

import {
  type FaultReport,
  isOfBroker,
  NO_BROKER,
  STREAM_STALLED,
  serverSlow,
  silence,
  streamClosed,
} from './fault.ts';
import { afterDelivery, dueQuestion, isBehind, isOverdue, isStalled, openedSocket } from './socket-watch.ts';
import type {
  Connected,
  Effect,
  Facts,
  Memory,
  Socket,
  State,
  StreamEvent,
  Transition,
  Unconnected,
} from './states.ts';
import { backoff, MS } from './timings.ts';

/** If the first socket begins this many pages behind, the newest events are fetched first. */
const FAR_BEHIND_PAGES = 10;
const NORMAL_CLOSE = 1000;
const POLICY_CLOSE = 1008;

export const START: State = { name: 'waiting', failures: 0, checkedInAt: 0 };

export function next(state: State, event: StreamEvent, facts: Facts): Transition {
  if (state.name === 'stopped') return [state];
  switch (event.type) {
    case 'stopped':
      return [{ ...memoryOf(state), name: 'stopped' }, { do: 'close' }];
    case 'replaced':
      return [...restart(state), { do: 'forget' }];
    case 'outgrown':
      return [...restart(state), { do: 'discard' }];
    case 'renewed':
      return restart({ ...state, fault: state.fault?.kind === 'signed-out' ? undefined : state.fault });
    default: {
      const [after, ...effects] =
        'socket' in state ? withSocket(state, event, facts) : connect(state, event, facts);
      return [isFollowing(after) ? judge(after, facts) : after, ...effects];
    }
  }
}

export const isFollowing = (state: State): state is Connected =>
  state.name === 'live' || state.name === 'catchingUp';

/** The steps towards an open socket. */
function connect(state: Unconnected, event: StreamEvent, facts: Facts): Transition {
  const { name, fault, failures } = state;
  switch (event.type) {
    case 'due':
      if (state.name === 'skipping') return [state, { do: 'skipToEnd', end: state.end }];
      return [
        { ...state, name: 'checkingIn', checkedInAt: facts.now },
        {
          do: 'checkIn',
          afterMs: fault?.kind === 'full' ? backoff(failures) : 0,
          hasHung: fault?.kind === 'silence',
          probes: state.isSuspect === true,
          isPaced: failures === 0,
        },
      ];
    case 'checkedIn':
      return [
        { ...state, name: 'opening', failures: 0, currentAt: state.currentAt ?? facts.now },
        { do: 'open' },
      ];
    case 'opened': {
      const verifying: State = { ...state, name: 'verifying', socket: openedSocket(facts, state.lastSocket) };
      // A recreated stream reuses `seq`s, so frames are held until a probe shows that this is still our stream.
      if (!facts.isEmpty) return ask(verifying, 'probe', { do: 'hold' });
      const mayHaveRestarted = facts.now - state.checkedInAt > MS.quickestRestart;
      return mayHaveRestarted ? ask(verifying, 'probe', { do: 'recheck' }) : ask(verifying, 'probe');
    }
    case 'slow':
      return [{ ...state, fault: event.fault }];
    case 'failed':
      return lose({ ...state, failures: failures + 1 }, event.fault);
    case 'closed':
      return name === 'opening' ? lose(state, faultOfClose(state, event)) : [state];
    case 'woke':
      return name === 'waiting' ? restart(state) : [state];
    default:
      return [state];
  }
}

function withSocket(state: Connected, event: StreamEvent, facts: Facts): Transition {
  const { socket } = state;
  const { now, cursor } = facts;
  const noting = (news: Partial<Socket>): Connected => ({ ...state, socket: { ...socket, ...news } });
  const answered = { question: undefined, answeredAt: now };
  switch (event.type) {
    case 'heard':
      return [noting({ heardAt: now })];
    case 'delivered': {
      const after = noting(afterDelivery(socket, event.seq, now));
      if (event.differs) return ask(after, 'probe');
      return state.name === 'doubting' && event.seq > socket.position ? follow(after) : [after];
    }
    case 'probed': {
      // The probe has moved our cursor back to a recreated stream's end, so this socket starts past that end.
      // Newer brokers keep such a socket silent until the stream reaches `since`, so open another.
      if (cursor < socket.since) return lose(state, STREAM_STALLED);
      const isFarBehind = event.end - cursor > FAR_BEHIND_PAGES * facts.pageEvents;
      if (state.name === 'verifying' && socket.isFirst && isFarBehind)
        return [{ ...memoryOf(state), name: 'skipping', end: event.end }, { do: 'restart' }];
      const found = event.newest === undefined ? { unservedEnd: socket.end } : { owed: event.newest };
      return follow(noting({ ...answered, ...found, end: event.end }));
    }
    case 'polled': {
      const asked = socket.lastPoll.cursor;
      const { end } = event;
      // Older servers do not tell their end, so only a probe shows why their stream is quiet.
      if (end === undefined)
        return now < socket.busyUntil ? [noting(answered)] : ask(noting(answered), 'probe');
      // A stream that ends before our cursor may have been replaced.
      if (end < asked) return ask(noting(answered), 'probe');
      return [noting({ ...answered, end: end === socket.unservedEnd ? asked : end })];
    }
    case 'failed': {
      const after = noting(answered);
      // A socket that delivers is working, whatever `/v1/events` says.
      if (socket.position > (socket.question?.position ?? Infinity)) return follow(after);
      // Keep a socket that still has heartbeats: the request may only be queued for one of the browser's connections.
      if (event.fault.kind === 'silence' && isFollowing(state)) return [after];
      if (isOfBroker(event.fault)) return doubt(after, event.fault, now);
      return lose(state, event.fault);
    }
    case 'closed':
      return lose(state, faultOfClose(state, event));
    case 'tick':
      return watch(state, facts);
    case 'woke':
      return now - socket.heardAt > MS.socketSilence ? watch(state, facts) : ask(state, 'probe');
    default:
      return [state];
  }
}

/** Handles a tick: the deadlines, and the probes and polls that are due. */
function watch(state: Connected, facts: Facts): Transition {
  const { name, socket, fault } = state;
  const { now } = facts;
  if (now - socket.heardAt > MS.socketSilence) return lose(state, silence(now - socket.heardAt));
  if (name === 'verifying') {
    // A slow probe must not keep a new page from going live, unless the socket is plainly replaying old events.
    const isOnlySlow = socket.isFirst && !fault && now - socket.openedAt >= MS.probeAnswer;
    return isOnlySlow && !isBehind(socket.since, socket.position) ? follow(state) : [state];
  }
  if (name === 'doubting') {
    const wait = backoff(fault?.kind === 'full' ? state.failures : 1);
    return Math.abs(now - socket.answeredAt) >= wait ? ask(state, 'probe') : [state];
  }
  const isMute = socket.position === socket.since;
  const isAwaited = isMute && state.wasMute && now - socket.openedAt < facts.timeoutMs;
  if (isStalled(socket, now) && !isAwaited) return lose({ ...state, wasMute: isMute }, STREAM_STALLED);
  if (socket.question && isOverdue(socket, now - MS.probeAnswer))
    return doubt(state, serverSlow(now - socket.deliveredAt), now);
  const due = dueQuestion(socket, name === 'catchingUp', facts);
  return due ? ask({ ...state, socket: due.socket }, due.question) : [state];
}

/** Chooses `live` or `catchingUp`, by what the store still lacks. A small or brief lag alone does not end `live`. */
function judge(state: Connected, { now, cursor, isMending }: Facts): Connected {
  const { end, owed, position, answeredAt, heardAt } = state.socket;
  const isLagging =
    state.name === 'live' ? isBehind(cursor, end) && now - answeredAt >= MS.lagGrace : cursor < end;
  if (isLagging || isMending) return { ...state, name: 'catchingUp', currentAt: 'newest event' };
  if (position < owed) return { ...state, name: 'catchingUp', currentAt: answeredAt };
  return { ...state, name: 'live', hasBeenLive: true, currentAt: heardAt };
}

/** Starts a probe or a poll. Only one runs at a time, since each costs the broker a consumer. */
function ask(state: Connected, question: 'probe' | 'poll', ...before: Effect[]): Transition {
  const { socket } = state;
  if (socket.question) return [state];
  return [
    { ...state, socket: { ...socket, question: { position: socket.position } } },
    ...before,
    { do: question },
  ];
}

/** Trusts the socket: releases its held frames and resumes history. `judge` then says whether it has caught up. */
function follow(state: Connected): Transition {
  if (state.name === 'live' || state.name === 'catchingUp') return [state];
  const following: State = { ...state, name: 'catchingUp', fault: undefined, failures: 0, isSuspect: false };
  return [following, { do: 'release' }, { do: 'resumeHistory' }];
}

/** Enters `doubting`. The socket is kept: it survives a short broker outage, and a full broker gives no new one. */
function doubt(state: Connected, fault: FaultReport, now: number): Transition {
  // The socket may not survive the outage. A busy stream stays marked as busy, so that `watch` probes its silences.
  const wasBusy = now < state.socket.busyUntil + MS.poll;
  const socket = wasBusy ? { ...state.socket, busyUntil: now + MS.busyMemory } : state.socket;
  return [
    { ...state, name: 'doubting', fault, failures: state.failures + 1, socket },
    { do: 'pauseHistory' },
  ];
}

/** Gives the socket up. `reconnecting-websocket` backs off, and then says that the next try is `due`. */
function lose(state: State, fault: FaultReport): Transition {
  const isSuspect = state.name === 'checkingIn' ? state.isSuspect : !isFollowing(state) || isOfBroker(fault);
  return [{ ...memoryOf(state), name: 'waiting', fault, isSuspect }, { do: 'drop' }, { do: 'pauseHistory' }];
}

function restart(state: State): Transition {
  return [{ ...memoryOf(state), name: 'waiting' }, { do: 'restart' }, { do: 'pauseHistory' }];
}

function memoryOf(state: State): Memory {
  const { fault, failures, isSuspect, wasMute, hasBeenLive, currentAt, checkedInAt } = state;
  const lastSocket = 'socket' in state ? state.socket : state.lastSocket;
  return { fault, failures, isSuspect, wasMute, lastSocket, hasBeenLive, currentAt, checkedInAt };
}

function faultOfClose({ fault }: State, { code, reason }: { code: number; reason: string }): FaultReport {
  // Only a request can tell a full broker from a lost one, so a request's earlier fault is kept.
  if (code === POLICY_CLOSE && /broker|subscribe/.test(reason))
    return fault && isOfBroker(fault) ? fault : NO_BROKER;
  // `reconnecting-websocket` reports a failed handshake as a normal close, which says less than the earlier fault.
  return code === NORMAL_CLOSE && fault ? fault : streamClosed(reason);
}
