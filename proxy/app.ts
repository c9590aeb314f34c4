import { Hono } from 'hono';
import { type Env, type Page, type Route, rawPath } from './context.ts';
import { describeGiven, noServer, serveGivenFile } from './given.ts';
import { getOnly } from './guards/get-only.ts';
import { inertReplies } from './guards/inert-replies.ts';
import { loopbackHost } from './guards/loopback-host.ts';
import { noUpgrade } from './guards/no-upgrade.ts';
import { ownPageOnly, sameOrigin } from './guards/origin.ts';
import { noDotSegments, pathOnly } from './guards/target.ts';
import { internalError, notFound } from './problem.ts';
import { relayApi } from './relay/api.ts';
import { relayRange } from './relay/range.ts';
import { relayStream } from './relay/stream.ts';
import { createSession } from './session/cookie.ts';
import { exchange, jsonOnly, smallBody } from './session/exchange.ts';
import type { Links } from './session/links.ts';
import type { Given } from './settings/given.ts';
import type { Upstream } from './upstream/upstream.ts';

type Parts = {
  /** Undefined when the console shows files. */
  upstream: Upstream | undefined;
  given: Given;
  links: Links;
  page: Page;
  info: { version: string; server: string; demo: boolean; timeoutMs: number };
};

/** The security model: a request passes these lines from top to bottom. See docs/security.md. */
export function createApp({ upstream, given, links, page, info }: Parts): Hono<Env> {
  const app = new Hono<Env>({ getPath: rawPath });
  const { signedIn, signIn } = createSession();
  const relay = (create: (upstream: Upstream) => Route): Route => (upstream ? create(upstream) : noServer);

  app.use(inertReplies, loopbackHost, sameOrigin, pathOnly);

  app.post('/auth/exchange', ownPageOnly, noUpgrade, jsonOnly, smallBody, exchange(links, signIn));
  app.use(getOnly);

  // `/v1/*` would also match a bare `/v1`, which must not be relayed.
  app.get('/v1', notFound);
  app.get('/v1/*', ownPageOnly, signedIn, noUpgrade, noDotSegments, relay(relayApi));
  app.get('/ws/events', ownPageOnly, signedIn, relay(relayStream));
  app.get('/console/events', ownPageOnly, signedIn, noUpgrade, relay(relayRange));
  app.get('/console/info', ownPageOnly, signedIn, (c) => c.json(info));
  app.get('/console/given', ownPageOnly, signedIn, describeGiven(given));
  app.get('/console/files/*', ownPageOnly, signedIn, noUpgrade, serveGivenFile(given));
  app.on('GET', ['/auth/*', '/console/*', '/ws/*'], notFound);
  app.get('*', page);

  app.onError(internalError);
  return app;
}
