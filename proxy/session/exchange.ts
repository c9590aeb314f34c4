import type { IncomingMessage } from 'node:http';
import type { Ctx, Route } from '../context.ts';
import { problem } from '../problem.ts';
import type { Links } from './links.ts';

const MAX_BODY_BYTES = 1024;

/** Trades the token of a printed link for the cookie. */
export function exchange(links: Links, signIn: (c: Ctx) => void): Route {
  return async (c) => {
    // A form on another site cannot send this type, and a script there would need a preflight.
    if (!/^application\/json\s*(?:;|$)/i.test(c.req.header('content-type') ?? '')) {
      return problem('not-json', 'Send the token with Content-Type: application/json.');
    }
    const body = await readBody(c.env.incoming);
    if (body === undefined)
      return problem('too-large', 'The body is over 1 kB. Send only {"sess": "<token>"}.');

    const token = offeredToken(body);
    if (token === undefined) return problem('bad-request', 'The body must be {"sess": "<token>"}.');
    const wasRedeemed = links.redeem(token);
    if (!wasRedeemed) {
      return problem(
        'signed-out',
        'This link was used already, or is from an earlier run. Open the newest link in the terminal where cellctl-webui runs.',
      );
    }
    signIn(c);
    return c.json({ signedIn: true });
  };
}

/** Gives up as soon as the body passes the limit. */
function readBody(incoming: IncomingMessage): Promise<string | undefined> {
  return new Promise((resolve) => {
    let body = '';
    incoming.on('data', (chunk: Buffer) => {
      if (body.length + chunk.length > MAX_BODY_BYTES) resolve(undefined);
      else body += chunk.toString('latin1');
    });
    incoming.on('end', () => resolve(body));
    incoming.on('error', () => resolve(''));
  });
}

function offeredToken(body: string): string | undefined {
  try {
    const { sess }: { sess?: unknown } = JSON.parse(body);
    return typeof sess === 'string' ? sess : undefined;
  } catch {
    return undefined;
  }
}
