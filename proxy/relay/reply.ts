import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline, type Readable } from 'node:stream';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { Mask } from '../upstream/mask.ts';
import { gzipInto, shouldCompress } from './compress.ts';

const PASSED_ON = ['content-length', 'content-encoding', 'date', 'retry-after'];
const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;[^,]*)?$/i;

/** Passes on the status and body. Cookies, CORS, `Location` and every other header stay behind. */
export function passOn(
  outgoing: ServerResponse,
  status: number,
  headers: IncomingHttpHeaders,
  body: Readable,
  mask: Mask,
): Response {
  // Anything but JSON goes as plain text, which `nosniff` keeps from being a page, script or style sheet.
  const type = String(headers['content-type']);
  outgoing.setHeader('Content-Type', JSON_TYPE.test(type) ? mask.text(type) : 'text/plain; charset=utf-8');
  for (const name of PASSED_ON) {
    const value = headers[name];
    if (typeof value === 'string') outgoing.setHeader(name, mask.text(value));
  }
  outgoing.setHeader('Vary', 'Accept-Encoding');
  const sink = shouldCompress(outgoing, status, headers) ? gzipInto(outgoing) : outgoing;
  outgoing.writeHead(status);

  const masked = mask.stream();
  pipeline(masked, sink, () => {});
  // After a failure it is too late for a status. Breaking the connection keeps half a body from passing for a whole one.
  body.on('error', () => outgoing.destroy()).pipe(masked);
  return RESPONSE_ALREADY_SENT;
}
