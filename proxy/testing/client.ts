import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { connect } from 'node:net';
import { buffer, text } from 'node:stream/consumers';
import { WebSocket } from 'ws';

type Headers = Record<string, string | undefined>;
type Options = { method?: string; headers?: Headers; body?: string };

export const HANDSHAKE = {
  connection: 'Upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': Buffer.alloc(16).toString('base64'),
};

export type Client = ReturnType<typeof createClient>;

export function tokenOf(link: string): string {
  return link.split('#sess=')[1] ?? '';
}

/** Sends exactly what it is given, to a port or a Unix socket. A header set to `undefined` is left out. */
export function createClient(address: { port: number } | { path: string }) {
  const host = 'port' in address ? `127.0.0.1:${address.port}` : 'localhost:8080';
  const createConnection = () => connect({ host: '127.0.0.1', ...address });
  const withDefaults = (headers?: Headers) =>
    Object.fromEntries(
      Object.entries({ host, cookie: client.cookie, ...headers }).filter(([, value]) => value !== undefined),
    ) as Record<string, string>;

  const client = {
    host,
    cookie: undefined as string | undefined,
    connect: createConnection,

    /** Resolves at the head of the reply, leaving the body unread. */
    async start(path: string, { method, headers, body }: Options = {}): Promise<IncomingMessage> {
      const sent = request({
        createConnection,
        path,
        method,
        setHost: false,
        headers: withDefaults(headers),
      });
      const [reply] = await once(sent.end(body), 'response');
      return reply;
    },

    async send(path: string, options?: Options) {
      const reply = await client.start(path, options);
      const bytes = await buffer(reply);
      const { statusCode: status, headers } = reply;
      return { status, headers, bytes, body: bytes.toString(), problem: headers['cellctl-problem'] };
    },

    raw(bytes: string): Promise<string> {
      const socket = createConnection();
      socket.write(bytes);
      return text(socket);
    },

    exchange(sess: string, headers?: Headers) {
      return client.send('/auth/exchange', {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify({ sess }),
      });
    },

    async signIn(link: string) {
      const { headers } = await client.exchange(tokenOf(link));
      client.cookie = headers['set-cookie']?.[0]?.split(';')[0];
    },

    async stream(path = '/ws/events', protocol?: string) {
      const ws = new WebSocket(`ws://${host}${path}`, protocol, {
        createConnection,
        headers: withDefaults(),
      });
      const frames: { data: Buffer; binary: boolean }[] = [];
      ws.on('message', (data: Buffer, binary) => frames.push({ data, binary }));
      const closed = new Promise<[number, string]>((resolve) =>
        ws.on('close', (code, reason) => resolve([code, String(reason)])),
      );
      await once(ws, 'open');
      return { ws, frames, closed, texts: () => frames.map(({ data }) => String(data)) };
    },
  };
  return client;
}
