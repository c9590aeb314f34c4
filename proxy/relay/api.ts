import type { ServerResponse } from 'node:http';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type Route, rawTarget } from '../context.ts';
import { problem } from '../problem.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { createGatherer } from './gather.ts';
import { type Reply, startReply } from './reply.ts';

type Asker = { outgoing: ServerResponse; resolve(response: Response): void };

/** Asks once, and streams the reply to each browser's socket, no faster than the slowest reads. */
function relay(upstream: Upstream, target: string, askers: readonly Asker[]): void {
  const replies = new Map<ServerResponse, Reply>();
  const full = new Set<ServerResponse>();
  const isLeft = ({ outgoing }: Asker): boolean => outgoing.destroyed && !outgoing.writableEnded;

  upstream.get(target, {
    onRequestStart(request) {
      const abandonIfAllLeft = (): void => {
        if (askers.every(isLeft)) request.abort(new Error('the browser left'));
      };
      abandonIfAllLeft();
      for (const { outgoing } of askers) outgoing.on('close', abandonIfAllLeft);
    },
    onResponseStart(request, status, headers) {
      if (status < 200) return;
      for (const { outgoing, resolve } of askers) {
        const reply = startReply(outgoing, status, headers, upstream.mask);
        const onRoom = (): void => {
          if (full.delete(outgoing) && full.size === 0) request.resume();
        };
        reply.onDrain(onRoom);
        outgoing.on('close', onRoom);
        replies.set(outgoing, reply);
        resolve(RESPONSE_ALREADY_SENT);
      }
    },
    onResponseData(request, piece) {
      for (const [outgoing, reply] of replies) {
        if (!outgoing.destroyed && !reply.write(piece)) full.add(outgoing);
      }
      if (full.size > 0) request.pause();
    },
    onResponseEnd() {
      for (const reply of replies.values()) reply.end();
    },
    onResponseError(_request, error) {
      // Too late for a status. Breaking the connection keeps half a body from passing for a whole one.
      for (const outgoing of replies.keys()) outgoing.destroy();
      const { slug, detail } = upstream.explain(error);
      for (const { resolve } of askers) resolve(problem(slug, detail));
    },
  });
}

/** Requests with `Cellctl-Share` may wait for others like them, so that many tabs cost the server as one does. */
export function relayApi(upstream: Upstream): Route {
  const gather = createGatherer<Asker>((target, askers) => relay(upstream, target, askers));
  return ({ env }) =>
    new Promise((resolve) => {
      const asker = { outgoing: env.outgoing, resolve };
      if ('cellctl-share' in env.incoming.headers) gather(rawTarget(env), asker);
      else relay(upstream, rawTarget(env), [asker]);
    });
}
