import type { Guard } from '../context.ts';
import { problem, READ_ONLY } from '../problem.ts';

/** Reads the method from Node, because Hono hands a HEAD to the GET routes. */
export const getOnly: Guard = (c) =>
  c.env.incoming.method === 'GET' ? undefined : problem('read-only', READ_ONLY);
