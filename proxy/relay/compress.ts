import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline, type Writable } from 'node:stream';
import { constants, createGzip } from 'node:zlib';
import { acceptsEncoding } from '../accepts-encoding.ts';

/** Events shrink to a seventh at the quickest level. Higher ones cost more time than they save in transfer. */
export const COMPRESSION = { level: constants.Z_BEST_SPEED, chunkSize: 64 * 1024 };

/** A smaller reply fits in one packet as it is. */
const MIN_BYTES = 1024;

export function shouldCompress(
  { req }: ServerResponse,
  status: number,
  headers: IncomingHttpHeaders,
): boolean {
  return (
    status === 200 &&
    headers['content-encoding'] === undefined &&
    Number(headers['content-length'] ?? MIN_BYTES) >= MIN_BYTES &&
    acceptsEncoding(req.headers['accept-encoding'], 'gzip')
  );
}

/** Sets the headers of a gzipped reply, and gives what to write its plain body to. */
export function gzipInto(outgoing: ServerResponse): Writable {
  outgoing.removeHeader('Content-Length');
  outgoing.setHeader('Content-Encoding', 'gzip');
  // Each piece is flushed, or the page would take a slow server for a silent one.
  const gzip = createGzip({ ...COMPRESSION, flush: constants.Z_SYNC_FLUSH });
  // A failure destroys both ends, and the relay sees the reply close.
  pipeline(gzip, outgoing, () => {});
  return gzip;
}
