import {
  createServer,
  type IncomingMessage,
  type RequestListener,
  type Server,
  ServerResponse,
  STATUS_CODES,
} from 'node:http';
import type { Duplex } from 'node:stream';
import { problemReply, READ_ONLY, type Slug } from '../problem.ts';
import { errorCode } from '../system-error.ts';

const OPTIONS = {
  // Room for the cookies of everything else on localhost, which the browser sends us too.
  maxHeaderSize: 64 * 1024,
  // With this much waiting for a browser, the relays stop reading from the server.
  highWaterMark: 512 * 1024,
  // We refuse a missing Host header ourselves, so that it is worded like every other refusal.
  requireHostHeader: false,
};

const UNPARSED: Record<string, [Slug, string]> = {
  HPE_INVALID_METHOD: ['read-only', READ_ONLY],
  HPE_HEADER_OVERFLOW: ['headers-too-large', 'The headers are over 64 kB. Clear the cookies for this host.'],
};

/** A server with one way in: upgrades, which Node hands out separately, meet the same guards. */
export function createHttpServer(handle: RequestListener): Server {
  return createServer(OPTIONS, handle)
    .on('upgrade', (incoming, _socket, head) => {
      incoming.socket.unshift(head);
      handleDetached(incoming, handle);
    })
    .on('connect', (_incoming, socket) => refuseOnSocket(socket, 'read-only', READ_ONLY))
    .on('clientError', (error, socket) => {
      // Not a parse error: a reset, or a connection that the browser opened ahead of need and never used.
      if (!errorCode(error).startsWith('HPE_')) return socket.destroy();
      const refusal = UNPARSED[errorCode(error)] ?? [
        'bad-request',
        'This is not a complete HTTP/1.1 request.',
      ];
      refuseOnSocket(socket, ...refusal);
    });
}

function handleDetached(incoming: IncomingMessage, handle: RequestListener): void {
  const { socket } = incoming;
  socket.on('error', () => socket.destroy());
  const outgoing = new ServerResponse(incoming);
  outgoing.shouldKeepAlive = false;
  outgoing.on('finish', () => socket.destroySoon());
  try {
    outgoing.assignSocket(socket);
  } catch {
    // The upgrade was pipelined behind a request that is still being answered.
    socket.destroy();
    return;
  }
  handle(incoming, outgoing);
}

/** Answers where Node gives a bare socket and no response to write to. */
export function refuseOnSocket(socket: Duplex, slug: Slug, detail: string): void {
  const { status, headers, body } = problemReply(slug, detail);
  const fields = Object.entries({
    ...headers,
    'Content-Length': Buffer.byteLength(body),
    Connection: 'close',
  });
  const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, ...fields.map((field) => field.join(': '))];
  socket.on('error', () => socket.destroy());
  socket.end(`${head.join('\r\n')}\r\n\r\n${body}`, () => socket.destroy());
}
