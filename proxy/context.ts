import type { HttpBindings } from '@hono/node-server';
import type { Context, MiddlewareHandler } from 'hono';

export type Env = { Bindings: HttpBindings };
export type Ctx = Context<Env>;
/** Refuses a request, or lets it on. */
export type Guard = MiddlewareHandler<Env>;
export type Route = (c: Ctx) => Promise<Response>;

/** Answers every GET that is not for the proxy itself or for the server. */
export type Page = Route;

/** The path and query, byte for byte as the client sent them. */
export function rawTarget({ incoming }: HttpBindings): string {
  return incoming.url ?? '';
}

/**
 * Routes on the path as sent, neither decoded nor normalised, so that the guards judge the very
 * bytes that the relay passes on. A target that is no path is routed as `/`, for `pathOnly` to refuse.
 */
export function rawPath(_request: Request, options?: { env?: HttpBindings }): string {
  const target = options?.env ? rawTarget(options.env) : '';
  if (!target.startsWith('/')) return '/';
  const query = target.indexOf('?');
  return query < 0 ? target : target.slice(0, query);
}
