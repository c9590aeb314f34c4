import type { ServerResponse } from 'node:http';
import type { Route } from '../context.ts';
import { problem } from '../problem.ts';
import type { Mask } from '../upstream/mask.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { createBatcher } from './batch.ts';
import type { End } from './bridge.ts';
import { silenceCounter } from './liveness.ts';
import { startReply } from './reply.ts';
import { hangUp, withServerSocket } from './server-socket.ts';

const SEQ = /^[1-9]\d{0,14}$/;
const SEQ_LAST = /,"seq":(\d+)\}$/;
const LONGEST_ENDING = 24;

/** Small batches compress badly. */
const GATHER_MS = 50;
const BEAT_MS = 1000;
/** A socket has no end, so silence is the only sign that the server has no more. */
const SERVER_SILENT_BEATS = 4;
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

function carry({ ws, socket }: End, outgoing: ServerResponse, to: number, mask: Mask): void {
  const reply = startReply(outgoing, 200, {}, mask);
  outgoing.flushHeaders();
  reply.onDrain(() => ws.resume());
  const batcher = createBatcher(
    (batch) => reply.write(batch) || ws.pause(),
    (flush) => setTimeout(flush, GATHER_MS),
  );

  const serverSilence = silenceCounter(() => socket.bytesRead);
  const browserStall = silenceCounter(() => socket.bytesRead);
  const beats = setInterval(() => {
    if (serverSilence(ws.isPaused) >= SERVER_SILENT_BEATS) end();
    if (browserStall(false) >= BROWSER_STALLED_BEATS) outgoing.destroy();
  }, BEAT_MS);

  function take(frame: Buffer, binary: boolean): void {
    batcher.add(frame, binary);
    if (seqOf(frame) >= to) end();
  }
  function end(): void {
    clearInterval(beats);
    ws.off('message', take).off('close', end);
    batcher.flush();
    reply.end();
    hangUp(ws);
  }
  ws.on('message', take).on('close', end);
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
      carry(server, env.outgoing, Number(to), upstream.mask),
    );
  };
}
