import { open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { Route } from './context.ts';
import { notFound, problem } from './problem.ts';
import { gzipInto, shouldCompress } from './relay/compress.ts';
import type { Given, GivenFile } from './settings/given.ts';
import { plainCause } from './system-error.ts';

/** Gives the page the keys and the files' names. Paths on this machine are left out. */
export function describeGiven({ files, ...rest }: Given): Route {
  return async (c) => c.json({ ...rest, files: files.map(({ name }) => name) });
}

async function contentOf({ path, content }: GivenFile): Promise<{ content: Readable; size: number }> {
  if (content)
    return { content: Readable.from(content), size: content.reduce((sum, { length }) => sum + length, 0) };
  const handle = await open(path);
  const { size } = await handle.stat();
  // The file may still be growing, so reading stops at the size that the header announces.
  return { content: handle.createReadStream({ end: Math.max(0, size - 1), highWaterMark: 1 << 20 }), size };
}

/** A file is asked for by its index among the command line's files, so no request can name another. */
export function serveGivenFile({ files }: Given): Route {
  return async (c) => {
    const file = files.find((_, index) => c.req.path === `/console/files/${index}`);
    if (!file) return notFound();
    try {
      const { content, size } = await contentOf(file);
      const { incoming, outgoing } = c.env;
      outgoing.setHeader('Content-Type', 'application/octet-stream').setHeader('Cellctl-Size', size);
      // Only the Unix socket, which tunnels use, has no remote address. Locally, gzip would only cost time.
      const isTunnel = incoming.socket.remoteAddress === undefined;
      // A failure destroys both ends, and the page sees that the file is short.
      pipeline(
        content,
        isTunnel && shouldCompress(outgoing, 200, {}) ? gzipInto(outgoing) : outgoing,
        () => {},
      );
      return RESPONSE_ALREADY_SENT;
    } catch (error) {
      return problem('not-found', `${file.name} can no longer be read: ${plainCause(error)}.`);
    }
  };
}

export const noServer: Route = async () =>
  problem('not-found', 'This console was started with files, and has no server.');
