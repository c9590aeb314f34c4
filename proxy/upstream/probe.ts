import { warn } from '../terminal.ts';
import type { Upstream } from './upstream.ts';

/** Asks once at start, so that a wrong address or token shows in the terminal as well as on the page. */
export async function probe(upstream: Upstream): Promise<void> {
  try {
    const { statusCode, headers, body } = await upstream.get('/v1/version');
    const trouble = troubleWith(statusCode, String(headers['content-type']));
    if (trouble) warn(`${upstream.address} ${trouble}`);
    await body.dump();
  } catch (error) {
    warn(upstream.explain(error).detail);
  }
}

/** A bare 404 is no trouble: server 0.5.0 has no /v1/version. */
function troubleWith(status: number, type: string): string | undefined {
  if (status === 401 || status === 403) return `refused the token (${status}). Restart with the right one.`;
  if (status >= 300 && status < 400)
    return `redirects (${status}), and the token never follows. Give the final address.`;
  if (status >= 500) return `answered ${status}. Check its log.`;
  if (type.includes('html'))
    return 'answered with a web page. Check that this is the address of cellos-server.';
  return undefined;
}
