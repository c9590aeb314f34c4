import { warn } from '../terminal.ts';
import type { Upstream } from './upstream.ts';

/** Asks once at start, so that a wrong address or token shows in the terminal as well as on the page. */
export function probe(upstream: Upstream): void {
  upstream.get('/v1/version', {
    onRequestStart() {},
    onResponseStart(_controller, status, headers) {
      const trouble = troubleWith(status, String(headers['content-type']));
      if (trouble) warn(`${upstream.address} ${trouble}`);
    },
    onResponseError: (_controller, error) => warn(upstream.explain(error).detail),
  });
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
