import type { RequestListener } from 'node:http';
import { getRequestListener, RequestError } from '@hono/node-server';
import { version } from '../package.json';
import { createApp } from './app.ts';
import type { Page } from './context.ts';
import { internalError, problem } from './problem.ts';
import type { Links } from './session/links.ts';
import type { Given } from './settings/given.ts';
import type { Server, Source } from './settings/settings.ts';
import { probe } from './upstream/probe.ts';
import { createUpstream } from './upstream/upstream.ts';

type Options = { server: Source; timeoutMs: number; given: Given; links: Links; page: Page };

/** Puts the parts together into the one function that answers every request, on every listener. */
export async function serve({ server, timeoutMs, given, links, page }: Options): Promise<RequestListener> {
  const demo = server === 'demo';
  const upstream =
    server === 'files' ? undefined : createUpstream(demo ? await demoServer() : server, timeoutMs);
  if (upstream && !demo) void probe(upstream);

  const info = { version, server: upstream?.address ?? '', demo, timeoutMs };
  const app = createApp({ upstream, given, links, page, info });
  return getRequestListener(app.fetch, {
    errorHandler: (error) =>
      error instanceof RequestError
        ? problem('bad-request', 'The Host header or the path is malformed. Open the printed link.')
        : internalError(error),
  });
}

async function demoServer(): Promise<Server> {
  const { startDemo } = await import('../demo/start.ts');
  const { url, token } = await startDemo();
  return { address: url, token };
}
