import type { ServerResponse } from 'node:http';
import { PassThrough } from 'node:stream';
import type { Route } from '../context.ts';
import { problem } from '../problem.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { createBatcher } from './batch.ts';
import type { End } from './bridge.ts';
import { silenceCounter } from './liveness.ts';
import { passOn } from './reply.ts';
import { hangUp, NORMAL_CLOSURE, withServerSocket } from './server-socket.ts';

const SEQ = /^[1-9]\d{0,14}$/;
const SEQ_LAST = /,"seq":(\d+)\}$/;
const LONGEST_ENDING = 24;

/** Small batches compress badly. */
const GATHER_MS = 50;
const BEAT_MS = 1000;
const NO_CLOSE_CODE = 1005;
/** By then the server has closed a socket that it could not write to. */
const BROWSER_STALLED_BEATS = 60;

/** Gives 0 for a frame that is not an event. The server's own spelling is read without parsing. */
function seqOf(frame: Buffer): number {
  const ending = SEQ_LAST.exec(frame.toString('latin1', Math.max(0, frame.length - LONGEST_ENDING)));
  try {
    return Number(ending?.[1] ?? JSON.parse(String(frame)).seq) || 0;
  } catch {
    return 0;
  }
}

/** The status is held back until the first event, so that a range that fails at once is not taken for an empty one. */
function carry(
  { ws }: End,
  outgoing: ServerResponse,
  to: number,
  { mask, timeoutMs }: Upstream,
): Promise<Response> {
  return new Promise((answer) => {
    const body = new PassThrough().on('drain', () => ws.resume());
    let frames = 0;
    const batcher = createBatcher(
      (batch) => body.write(batch) || ws.pause(),
      (flush) => setTimeout(flush, GATHER_MS),
    );

    // A socket has no end, so silence is the only sign that the server has no more.
    const serverSilence = silenceCounter(() => frames);
    const browserStall = silenceCounter(() => frames);
    const beats = setInterval(() => {
      if (serverSilence(ws.isPaused) * BEAT_MS >= timeoutMs) end();
      if (browserStall(!ws.isPaused) >= BROWSER_STALLED_BEATS) outgoing.destroy();
    }, BEAT_MS);

    function begin(): void {
      answer(passOn(outgoing, 200, {}, body, mask));
      outgoing.flushHeaders();
    }
    function take(frame: Buffer, binary: boolean): void {
      const seq = seqOf(frame);
      if (frames === 0 && seq === 0) return;
      if (frames++ === 0) begin();
      batcher.add(frame, binary);
      if (seq >= to) end();
    }
    function end(code = NORMAL_CLOSURE, reason?: Buffer): void {
      clearInterval(beats);
      ws.off('message', take).off('close', end);
      batcher.flush();
      body.end();
      if (frames === 0 && (code === NORMAL_CLOSURE || code === NO_CLOSE_CODE)) begin();
      else if (frames === 0) answer(closedEarly(code, mask.text(String(reason))));
      hangUp(ws);
    }
    ws.on('message', take).on('close', end);
  });
}

function closedEarly(code: number, reason: string): Response {
  return problem(
    'unreachable',
    `The server closed the stream before its first event (${code}${reason && `: ${reason}`}). Check its log, and its broker.`,
  );
}

/**
 * Streams the events from `from` up to the first at or past `to`, no faster than the browser reads.
 * That costs the broker one consumer, where pages would cost one for every thousand events.
 */
export function relayRange(upstream: Upstream): Route {
  return async ({ env, req }) => {
    const { from = '', to = '' } = req.query();
    if (!SEQ.test(from) || !SEQ.test(to) || Number(from) > Number(to)) {
      return problem('bad-request', '`from` and `to` must be whole numbers from 1 up, and in that order.');
    }
    return withServerSocket(upstream, `/ws/events?since=${Number(from) - 1}`, env, (server) =>
      carry(server, env.outgoing, Number(to), upstream),
    );
  };
}
