import type { ServerResponse } from 'node:http';
import { type Route, rawTarget } from '../context.ts';
import { problem } from '../problem.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { createGatherer } from './gather.ts';
import { passOn } from './reply.ts';

type Asker = { outgoing: ServerResponse; resolve(response: Response): void };

/** Asks once, and streams the reply to each browser's socket, no faster than the slowest reads. */
async function relay(upstream: Upstream, target: string, askers: readonly Asker[]): Promise<void> {
  const request = new AbortController();
  const abortIfAllLeft = (): void => {
    if (askers.every(({ outgoing }) => outgoing.destroyed)) request.abort();
  };
  abortIfAllLeft();
  for (const { outgoing } of askers) outgoing.on('close', abortIfAllLeft);
  try {
    const { statusCode, headers, body } = await upstream.get(target, request.signal);
    body.setMaxListeners(Infinity);
    for (const { outgoing, resolve } of askers)
      resolve(passOn(outgoing, statusCode, headers, body, upstream.mask));
  } catch (error) {
    const { slug, detail } = upstream.explain(error);
    for (const { resolve } of askers) resolve(problem(slug, detail));
  }
}

/** Requests with `Cellctl-Share` may wait for others like them, so that many tabs cost the server as one does. */
export function relayApi(upstream: Upstream): Route {
  const gather = createGatherer<Asker>((target, askers) => relay(upstream, target, askers));
  return ({ env }) =>
    new Promise((resolve) => {
      const asker = { outgoing: env.outgoing, resolve };
      if ('cellctl-share' in env.incoming.headers) gather(rawTarget(env), asker);
      else void relay(upstream, rawTarget(env), [asker]);
    });
}
