import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo, Server, Socket } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';

export const TOKEN = 'bearer-token-7f3a9c2e51d8';

export type MockServer = Awaited<ReturnType<typeof startMockServer>>;

const answerOk: RequestListener = (_request, reply) =>
  reply.writeHead(200, { 'content-type': 'application/json' }).end('{"ok":true}');

/** A server that records all that reaches it, and answers as the test says. */
export async function startMockServer({ tls, host = '127.0.0.1' }: { tls?: object; host?: string } = {}) {
  const streams = new WebSocketServer({ noServer: true });
  const mock = {
    /** Every request and upgrade, except the console's probe at start. */
    seen: [] as IncomingMessage[],
    answer: answerOk,
    /** Separate from `answer`, because the probe can arrive at any moment of a test. */
    answerProbe: answerOk,
    /** If set, takes the upgrade instead of the WebSocket server. */
    onUpgrade: undefined as ((socket: Socket) => void) | undefined,
    async nextStream() {
      const [ws, request] = await once(streams, 'connection');
      return { ws: ws as WebSocket, socket: request.socket as Socket };
    },
    reset() {
      Object.assign(mock, { seen: [], answer: answerOk, onUpgrade: undefined });
    },
  };

  const server = tls ? createTlsServer(tls) : createServer();
  server.on('request', (request, reply) => {
    if (request.url?.endsWith('/v1/version')) return mock.answerProbe(request, reply);
    mock.seen.push(request);
    mock.answer(request, reply);
  });
  server.on('upgrade', (request, socket, head) => {
    mock.seen.push(request);
    if (mock.onUpgrade) return mock.onUpgrade(request.socket);
    streams.handleUpgrade(request, socket, head, (ws) =>
      streams.emit(
        'connection',
        ws.on('error', () => {}),
        request,
      ),
    );
  });

  const { port, close } = await listenOnLoopback(server, host);
  const url = `${tls ? 'https' : 'http'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  return Object.assign(mock, { url, port, close });
}

/** `close` also cuts the connections that are still open. */
export async function listenOnLoopback(server: Server, host = '127.0.0.1') {
  const sockets: Socket[] = [];
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})));
  await once(server.listen(0, host), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
