import { type Guard, rawTarget } from '../context.ts';
import { problem } from '../problem.ts';

/** Takes only the origin form of a target, a path and a query (RFC 9112 §3.2.1). */
export const pathOnly: Guard = async (c, next) =>
  /^\/[^#]*$/.test(rawTarget(c.env))
    ? next()
    : problem('bad-request', 'The console is not a forward proxy. Ask for a path, such as /v1/cells.');

/** Some servers also end a segment at a backslash, or ignore what follows `;` or a NUL. */
const DOT_SEGMENT = /[/\\]\.\.?(?:[/\\;?#\0\s]|$)/;
const MAX_DECODINGS = 4;

/** Keeps a path under /v1/, however often a gateway in front of the server decodes it. */
export const noDotSegments: Guard = async (c, next) =>
  mayClimb(c.req.path)
    ? problem('bad-request', 'The path has a "." or ".." segment, plain or encoded. Spell it without one.')
    : next();

function mayClimb(path: string, decodings = 0): boolean {
  if (DOT_SEGMENT.test(path) || decodings > MAX_DECODINGS) return true;
  if (!path.includes('%')) return false;
  const decoded = path.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return decoded !== path && mayClimb(decoded, decodings + 1);
}
