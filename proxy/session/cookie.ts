import { deleteCookie, setCookie } from 'hono/cookie';
import type { Ctx, Guard } from '../context.ts';
import { problem } from '../problem.ts';
import { hasEnded, thisProcess } from './issuer.ts';
import { isSecret, newSecret } from './secret.ts';

// Cookies ignore ports (RFC 6265 §8.5), so each console's is named after the port the browser sees.
const PREFIX = 'cellctl_session_';
const CONSOLE_COOKIE = new RegExp(`(?:^|;)\\s*(${PREFIX}\\d+)=([^;\\s]*)`, 'g');
const ATTRIBUTES = { httpOnly: true, sameSite: 'Strict', path: '/' } as const;
const MAX_AGE_SECONDS = 30 * 24 * 60 * 60;
const MAX_OTHER_CONSOLES = 15;

type Session = { signedIn: Guard; signIn(c: Ctx): void };
type Cookie = { name: string; value: string };

/** The cookie's value exists only in this process, and so dies with it. */
export function createSession(): Session {
  const ours = `${thisProcess()}.${newSecret()}`;
  return {
    async signedIn(c, next) {
      if (consoleCookies(c).some(({ value }) => isSecret(value, ours))) return next();
      return problem(
        'signed-out',
        'This browser is not signed in, or cellctl-webui was restarted. Open the newest link in the terminal where it runs.',
      );
    },
    signIn(c) {
      const name = PREFIX + (new URL(c.req.url).port || 80);
      setCookie(c, name, ours, { ...ATTRIBUTES, maxAge: MAX_AGE_SECONDS });
      const others = consoleCookies(c).filter((cookie) => cookie.name !== name);
      for (const cookie of leftovers(others)) deleteCookie(c, cookie.name, ATTRIBUTES);
    },
  };
}

/** In the browser's order, which is oldest first (RFC 6265 §5.4). */
function consoleCookies(c: Ctx): Cookie[] {
  const { cookie = '' } = c.env.incoming.headers;
  return Array.from(cookie.matchAll(CONSOLE_COOKIE), ([, name = '', value = '']) => ({ name, value }));
}

/** Each run takes a new port, so its cookie would stay behind if no later run cleared it. */
function leftovers(others: Cookie[]): Cookie[] {
  const kept = others.filter(({ value }) => !hasEnded(value)).slice(-MAX_OTHER_CONSOLES);
  return others.filter((cookie) => !kept.includes(cookie));
}
