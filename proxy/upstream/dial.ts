import type { Socket } from 'node:net';
import { unescape as decodePercents } from 'node:querystring';
import { createSecureContext, rootCertificates } from 'node:tls';
import { buildConnector, Client } from 'undici';
import type { Server } from '../settings/settings.ts';
import { TunnelError } from './failure.ts';

type Dial = (done: buildConnector.Callback) => void;

/** Opens connections for requests and for the stream alike, so both take one route and trust one set of CAs. */
export function createDialer({ address, forwardProxy, extraAuthorities }: Server, timeoutMs: number): Dial {
  const { protocol, host, hostname, port: namedPort } = new URL(address);
  const port = namedPort || (protocol === 'https:' ? '443' : '80');
  const target = { protocol, host, port, hostname: hostname.replace(/^\[|\]$/g, '') };
  const connect = buildConnector({
    timeout: timeoutMs,
    // A WebSocket handshake needs HTTP/1.1.
    allowH2: false,
    ...(extraAuthorities && {
      // As with curl, an intermediate authority is trusted without its root.
      secureContext: createSecureContext({
        ca: [...rootCertificates, extraAuthorities],
        allowPartialTrustChain: true,
      }),
    }),
  });
  if (!forwardProxy) return (done) => connect(target, done);

  return (done) => {
    const client = new Client(forwardProxy.origin, { connect, headersTimeout: timeoutMs });
    openTunnel(client, forwardProxy, `${hostname}:${port}`).then(
      (socket) =>
        protocol === 'https:' ? connect({ ...target, httpSocket: socket }, done) : done(null, socket),
      (cause: unknown) => done(new TunnelError(cause), null),
    );
  };
}

/** CONNECT (RFC 9110 §9.3.6): with an https server, the forward proxy never sees the token. */
async function openTunnel(client: Client, { username, password }: URL, authority: string): Promise<Socket> {
  const credentials = Buffer.from(decodePercents(`${username}:${password}`)).toString('base64');
  const headers = { host: authority, ...(username && { 'proxy-authorization': `Basic ${credentials}` }) };
  try {
    const { statusCode, socket } = await client.connect({ path: authority, headers });
    if (statusCode === 200) return socket as Socket;
    socket.on('error', () => {}).destroy();
    throw new Error(`it answered ${statusCode}${statusCode === 407 ? ' and wants a user and password' : ''}`);
  } finally {
    void client.destroy();
  }
}
