import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { WebSocketServer } from 'ws';
import { type Route, rawTarget } from '../context.ts';
import { refuseOnSocket } from '../listen/http-server.ts';
import { problem } from '../problem.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { BATCH_PROTOCOL } from './batch.ts';
import { bridge } from './bridge.ts';
import { COMPRESSION } from './compress.ts';
import { withServerSocket } from './server-socket.ts';

/** The page has nothing to say on the stream; whatever it sends is dropped, and this much at most is read. */
const MAX_BROWSER_FRAME_BYTES = 4096;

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

    // A socket that is taken over for an upgrade does not pass these on to the reply.
    incoming.socket.on('drain', () => outgoing.emit('drain')).on('end', () => outgoing.emit('close'));
    return withServerSocket(upstream, rawTarget(env), env, (server) => {
      acceptor.handleUpgrade(incoming, incoming.socket, Buffer.alloc(0), (browser) =>
        bridge(server, { ws: browser, socket: incoming.socket }, upstream.mask),
      );
      return RESPONSE_ALREADY_SENT;
    });
  };
}
