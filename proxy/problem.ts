import { STATUS_CODES } from 'node:http';
import { warn } from './terminal.ts';

const STATUS = {
  'bad-request': 400,
  'signed-out': 401,
  forbidden: 403,
  'not-found': 404,
  'read-only': 405,
  'too-large': 413,
  'not-json': 415,
  'upgrade-required': 426,
  'headers-too-large': 431,
  internal: 500,
  unreachable: 502,
  'no-page': 503,
  timeout: 504,
} as const;

export type Slug = keyof typeof STATUS;

type Reply = { status: number; headers: Record<string, string>; body: string };

/** An error of the proxy's own (RFC 9457). `detail` gives the cause and the cure; the page shows it as is. */
export function problemReply(slug: Slug, detail: string): Reply {
  const status = STATUS[slug];
  return {
    status,
    headers: {
      'Content-Type': 'application/problem+json',
      // Never relayed from the server, so the page can tell our 401 from the server's.
      'Cellctl-Problem': slug,
      ...(slug === 'read-only' && { Allow: 'GET' }),
      ...(slug === 'upgrade-required' && { Upgrade: 'websocket' }),
    },
    body: JSON.stringify({ type: `/problems/console/${slug}`, title: STATUS_CODES[status], status, detail }),
  };
}

export function problem(slug: Slug, detail: string): Response {
  const { body, ...init } = problemReply(slug, detail);
  return new Response(body, init);
}

export const READ_ONLY = 'This console only reads, so it takes only GET. Use cellctl to change things.';

export function notFound(): Response {
  return problem('not-found', 'The console has nothing at this address. If it was updated, reload the page.');
}

export function internalError(error: unknown): Response {
  warn(`a request failed: ${error instanceof Error ? error.stack : String(error)}`);
  return problem('internal', 'cellctl-webui failed on this request. Its terminal has the details.');
}
