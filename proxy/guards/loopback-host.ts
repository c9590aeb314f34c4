import type { Guard } from '../context.ts';
import { isLoopback } from '../loopback.ts';
import { problem } from '../problem.ts';

/** Stops DNS rebinding. Any port will do, because a tunnel changes it. */
export const loopbackHost: Guard = async (c, next) => {
  const { host = '' } = c.env.incoming.headers;
  if (isLoopback(host.replace(/:\d+$/, ''))) return next();
  return problem(
    'forbidden',
    'The console answers only as localhost, 127.0.0.1 or [::1]. From another machine, use an ssh tunnel.',
  );
};
