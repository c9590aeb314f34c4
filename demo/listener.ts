import { once } from 'node:events';
import { createServer, type IncomingMessage, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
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
  const webSockets = new WebSocketServer({ noServer: true, maxPayload: 64 * 1024 });

  async function upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> {
    const address = new URL(request.url ?? '/', url);
    const { authorization } = request.headers;
    const headers = { upgrade: 'websocket', ...(authorization && { authorization }) };
    const verdict = await handlers.answer(new Request(address, { headers }));
    if (verdict.status !== 204) return refuse(socket, verdict);
    webSockets.handleUpgrade(request, socket, head, (webSocket) => {
      webSocket.on('error', () => webSocket.terminate());
      const since = address.searchParams.get('since');
      handlers.subscribe({ webSocket, socket, since: since === null ? undefined : Number(since) });
    });
  }

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    upgrade(request, socket, head).catch(() => socket.destroy());
  });
  await once(server.listen(wantedPort, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  const url = `http://127.0.0.1:${port}`;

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

async function refuse(socket: Duplex, reply: Response): Promise<void> {
  const body = await reply.text();
  const lines = [
    `HTTP/1.1 ${reply.status} ${STATUS_CODES[reply.status]}`,
    `content-type: ${reply.headers.get('content-type')}`,
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  socket.end(`${lines.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
