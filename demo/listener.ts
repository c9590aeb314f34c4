import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { WebSocketServer } from 'ws';
import type { Subscriber } from './feed.ts';

export interface Handlers {
  /** Answers requests and WebSocket handshakes alike; 204 accepts a handshake. */
  answer(request: Request): Response | Promise<Response>;
  subscribe(subscriber: Subscriber): void;
}

export interface Listener {
  url: string;
  port: number;
  close(): Promise<void>;
}

export async function listen(handlers: Handlers, wantedPort = 0): Promise<Listener> {
  const server = createServer(getRequestListener(handlers.answer, { overrideGlobalObjects: false }));
  await once(server.listen(wantedPort, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;

  async function answerHandshake({ url: path, headers: { authorization } }: IncomingMessage) {
    const headers = { upgrade: 'websocket', ...(authorization && { authorization }) };
    const reply = await handlers.answer(new Request(url + path, { headers }));
    const contentType = { 'Content-Type': reply.headers.get('content-type') ?? '' };
    return [reply.status === 204, reply.status, await reply.text(), contentType] as const;
  }
  const webSockets = new WebSocketServer({
    server,
    maxPayload: 64 * 1024,
    verifyClient: ({ req }, decide) =>
      answerHandshake(req).then(
        (verdict) => decide(...verdict),
        () => decide(false, 400),
      ),
  });
  webSockets.on('connection', (webSocket, { socket, url: path }) => {
    webSocket.on('error', () => webSocket.terminate());
    const since = new URL(url + path).searchParams.get('since');
    handlers.subscribe({ webSocket, socket, since: since === null ? undefined : Number(since) });
  });

  return {
    url,
    port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
        webSockets.close();
        for (const webSocket of webSockets.clients) webSocket.terminate();
      }),
  };
}
