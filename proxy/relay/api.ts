import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Route, rawTarget } from '../context.ts';
import { problem } from '../problem.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { type Reply, startReply } from './reply.ts';

/** Streams the server's reply straight to the browser's socket, no faster than the browser reads. */
export function relayApi(upstream: Upstream): Route {
  return ({ env }) =>
    new Promise((resolve) => {
      const { outgoing } = env;
      let reply: Reply | undefined;

      upstream.get(rawTarget(env), {
        onRequestStart(request) {
          const abandon = (): void => {
            if (!outgoing.writableEnded) request.abort(new Error('the browser left'));
          };
          if (outgoing.destroyed) abandon();
          outgoing.on('close', abandon);
        },
        onResponseStart(request, status, headers) {
          if (status < 200) return;
          reply = startReply(outgoing, status, headers, upstream.mask);
          reply.onDrain(() => request.resume());
          resolve(RESPONSE_ALREADY_SENT);
        },
        onResponseData(request, piece) {
          const hasRoom = reply?.write(piece);
          if (!hasRoom) request.pause();
        },
        onResponseEnd: () => reply?.end(),
        onResponseError(_request, error) {
          // Too late for a status. Breaking the connection keeps half a body from passing for a whole one.
          if (reply) outgoing.destroy();
          const { slug, detail } = upstream.explain(error);
          resolve(problem(slug, detail));
        },
      });
    });
}
