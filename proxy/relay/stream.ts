import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { WebSocketServer } from 'ws';
import { type Route, rawTarget } from '../context.ts';
import { refuseOnSocket } from '../listen/http-server.ts';
import { problem } from '../problem.ts';
import { StreamTimeout } from '../upstream/failure.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { BATCH_PROTOCOL } from './batch.ts';
import { bridge } from './bridge.ts';
import { COMPRESSION } from './compress.ts';
import { startReply } from './reply.ts';

/** The page has nothing to say on the stream; whatever it sends is dropped, and this much at most is read. */
const MAX_BROWSER_FRAME_BYTES = 4096;
const NORMAL_CLOSURE = 1000;

/** Accepts the browser's upgrade only once the server has accepted ours, so that "open" means connected. */
export function relayStream(upstream: Upstream): Route {
  const acceptor = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_BROWSER_FRAME_BYTES,
    perMessageDeflate: { zlibDeflateOptions: COMPRESSION },
    handleProtocols: (offered) => offered.has(BATCH_PROTOCOL) && BATCH_PROTOCOL,
  }).on('wsClientError', (error, socket) => refuseOnSocket(socket, 'bad-request', `${error.message}.`));

  return async ({ env }) => {
    const { incoming, outgoing } = env;
    const { upgrade = '', connection = '' } = incoming.headers;
    if (!/^websocket$/i.test(upgrade) || !/(?:^|,)\s*upgrade\s*(?:,|$)/i.test(connection)) {
      return problem('upgrade-required', 'This address is a WebSocket. For plain HTTP, use /v1/events.');
    }

    const server = upstream.openStream(rawTarget(env));
    function abandon(): void {
      // A close frame keeps an error out of the server's log. Its answer is not waited for.
      server.close(NORMAL_CLOSURE);
      server.terminate();
    }
    incoming.socket.on('end', abandon).on('close', abandon);

    let deadline: NodeJS.Timeout | undefined;
    return new Promise<Response>((resolve) => {
      function fail(error: unknown): void {
        const { slug, detail } = upstream.explain(error);
        resolve(problem(slug, detail));
        abandon();
      }
      deadline = setTimeout(() => fail(new StreamTimeout()), upstream.timeoutMs);
      server.on('error', fail);

      server.once('upgrade', ({ socket: serverSocket }) =>
        server.once('open', () => {
          acceptor.handleUpgrade(incoming, incoming.socket, Buffer.alloc(0), (browser) =>
            bridge(
              { ws: server, socket: serverSocket },
              { ws: browser, socket: incoming.socket },
              upstream.mask,
            ),
          );
          resolve(RESPONSE_ALREADY_SENT);
        }),
      );

      server.once('unexpected-response', (_request, refusal) => {
        const { statusCode = 0 } = refusal;
        if (statusCode < 200) return fail(new Error('neither an upgrade nor a refusal'));
        const reply = startReply(outgoing, statusCode, refusal.headers, upstream.mask);
        // A socket taken over for an upgrade does not pass its `drain` on to the reply.
        incoming.socket.on('drain', () => outgoing.emit('drain'));
        reply.onDrain(() => refusal.resume());
        refusal.setTimeout(upstream.timeoutMs, abandon);
        refusal.on('data', (piece: Buffer) => {
          const hasRoom = reply.write(piece);
          if (!hasRoom) refusal.pause();
        });
        refusal.on('end', reply.end).on('error', () => outgoing.destroy());
        resolve(RESPONSE_ALREADY_SENT);
      });
    }).finally(() => clearTimeout(deadline));
  };
}
