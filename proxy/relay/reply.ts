import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { Mask } from '../upstream/mask.ts';
import { gzipInto, shouldCompress } from './compress.ts';

const PASSED_ON = ['content-length', 'content-encoding', 'date', 'retry-after'];
const JSON_TYPE = /^application\/(?:[\w.-]+\+)?json\s*(?:;[^,]*)?$/i;

/** The browser's end of one of the server's replies. After `write` returns false, wait for `onDrain`. */
export type Reply = { write(piece: Buffer): boolean; onDrain(resume: () => void): void; end(): void };

/** Passes on the status and body. Cookies, CORS, `Location` and every other header stay behind. */
export function startReply(
  outgoing: ServerResponse,
  status: number,
  headers: IncomingHttpHeaders,
  mask: Mask,
): Reply {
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

  const body = mask.pieces();
  return {
    write: (piece) => sink.write(body.next(piece)),
    onDrain: (resume) => sink.on('drain', resume),
    end: () => sink.end(body.rest()),
  };
}
