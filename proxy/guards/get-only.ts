import type { Guard } from '../context.ts';
import { problem, READ_ONLY } from '../problem.ts';

/** Reads the method from Node, because Hono hands a HEAD to the GET routes. */
export const getOnly: Guard = async (c, next) =>
  c.env.incoming.method === 'GET' ? next() : problem('read-only', READ_ONLY);
