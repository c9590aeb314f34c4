import { bodyLimit } from 'hono/body-limit';
import type { Ctx, Guard, Route } from '../context.ts';
import { problem } from '../problem.ts';
import type { Links } from './links.ts';

/** A form on another site cannot send this type, and a script there would need a preflight. */
export const jsonOnly: Guard = async (c, next) =>
  /^application\/json\s*(?:;|$)/i.test(c.req.header('content-type') ?? '')
    ? next()
    : problem('not-json', 'Send the token with Content-Type: application/json.');

export const smallBody: Guard = bodyLimit({
  maxSize: 1024,
  onError: () => problem('too-large', 'The body is over 1 kB. Send only {"sess": "<token>"}.'),
});

/** Trades the token of a printed link for the cookie. */
export function exchange(links: Links, signIn: (c: Ctx) => void): Route {
  return async (c) => {
    const token: unknown = (await c.req.json().catch(() => undefined))?.sess;
    if (typeof token !== 'string') return problem('bad-request', 'The body must be {"sess": "<token>"}.');
    if (!links.redeem(token)) {
      return problem(
        'signed-out',
        'This link was used already, or is from an earlier run. Open the newest link in the terminal where cellctl-webui runs.',
      );
    }
    signIn(c);
    return c.json({ signedIn: true });
  };
}
