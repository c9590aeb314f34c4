/** A cell's command: it makes the attempts that its arguments name, one after another. */
import { createSocket } from 'node:dgram';
import { Resolver } from 'node:dns/promises';
import { connect, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { API, DNS_PROXY, RESOLVER, SIGNED_NAMES, SNI_PROXY } from './addresses.ts';

const FORBIDDEN = 'tracker.example.net';

function lookUp(name: string, type: string, server = DNS_PROXY) {
  const resolver = new Resolver({ tries: 1 });
  resolver.setServers([server]);
  return resolver.resolve(name, type).catch(() => undefined);
}

// The server hangs up on whatever it is sent, and so does a proxy that denies.
const closed = (socket: Socket) =>
  new Promise((resolve) => socket.on('error', resolve).on('close', resolve).resume());

function send(port: number, address: string) {
  const socket = createSocket('udp4');
  return new Promise<void>((resolve) => socket.send('x', port, address, () => socket.close(resolve)));
}

const ATTEMPTS = {
  'allowed-lookup': () => lookUp(API.name, 'A'),
  'forbidden-lookup': () => lookUp(FORBIDDEN, 'A'),
  'txt-lookup': () => lookUp(API.name, 'TXT'),
  'ns-lookup': () => lookUp(API.name, 'NS'),
  'resolver-lookup': () => lookUp(API.name, 'A', `${RESOLVER.address}:${RESOLVER.port}`),
  async 'signed-lookups'() {
    for (const name of SIGNED_NAMES) await lookUp(name, 'A');
  },
  'allowed-tls': () => closed(connectTls({ ...SNI_PROXY, servername: API.name })),
  'forbidden-tls': () => closed(connectTls({ ...SNI_PROXY, servername: FORBIDDEN })),
  'forbidden-http': () => closed(connect(SNI_PROXY).end(`GET / HTTP/1.1\r\nHost: ${FORBIDDEN}\r\n\r\n`)),
  'unknown-protocol': () => closed(connect(SNI_PROXY).end('hello')),
  'direct-dns': () => send(53, RESOLVER.address),
  http3: () => send(API.port, API.address),
  'undeclared-port': () => send(9, API.address),
};

export type Attempt = keyof typeof ATTEMPTS;

for (const name of process.argv.slice(2)) await ATTEMPTS[name as Attempt]();
