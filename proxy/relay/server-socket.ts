import type { HttpBindings } from '@hono/node-server';
import type { WebSocket } from 'ws';
import { problem } from '../problem.ts';
import { StreamTimeout } from '../upstream/failure.ts';
import type { Upstream } from '../upstream/upstream.ts';
import type { End } from './bridge.ts';
import { passOn } from './reply.ts';

export const NORMAL_CLOSURE = 1000;

export function hangUp(server: WebSocket): void {
  // A close frame keeps an error out of the server's log. Its answer is not waited for.
  server.close(NORMAL_CLOSURE);
  server.terminate();
}

/**
 * Opens a socket to the server, for as long as the browser's request lasts. `onOpen` gives the
 * browser's answer; a failure or the server's refusal is answered here.
 */
export function withServerSocket(
  upstream: Upstream,
  target: string,
  { outgoing }: HttpBindings,
  onOpen: (server: End) => Response | Promise<Response>,
): Promise<Response> {
  const server = upstream.openStream(target);
  const abandon = (): void => hangUp(server);
  outgoing.on('close', abandon);

  let deadline: NodeJS.Timeout | undefined;
  return new Promise<Response>((resolve) => {
    function fail(error: unknown): void {
      const { slug, detail } = upstream.explain(error);
      resolve(problem(slug, detail));
      abandon();
    }
    deadline = setTimeout(() => fail(new StreamTimeout()), upstream.timeoutMs);
    server.on('error', fail);

    server.once('upgrade', ({ socket }) =>
      server.once('open', () => {
        clearTimeout(deadline);
        resolve(onOpen({ ws: server, socket }));
      }),
    );

    server.once('unexpected-response', (_request, refusal) => {
      const { statusCode = 0 } = refusal;
      if (statusCode < 200) return fail(new Error('neither an upgrade nor a refusal'));
      refusal.setTimeout(upstream.timeoutMs, abandon);
      resolve(passOn(outgoing, statusCode, refusal.headers, refusal, upstream.mask));
    });
  }).finally(() => clearTimeout(deadline));
}
