import type { IncomingHttpHeaders } from 'node:http';
import type { Guard } from '../context.ts';
import { problem } from '../problem.ts';

/**
 * `SameSite` takes every localhost port for one site, so the cookie alone proves nothing about who
 * asks. Another site may link to the page, and that is all.
 */
export const sameOrigin: Guard = async ({ env: { incoming } }, next) => {
  const { origin, host, 'sec-fetch-dest': destination } = incoming.headers;
  if (origin !== undefined && origin.toLowerCase() !== `http://${host}`.toLowerCase()) return refusal();
  return startedElsewhere(incoming.headers) && destination !== 'document' ? refusal() : next();
};

/** Also refuses a link from another site. For every route that needs the cookie or sets it. */
export const ownPageOnly: Guard = async ({ env: { incoming } }, next) =>
  startedElsewhere(incoming.headers) ? refusal() : next();

/** An `<img>`, a `<script>` or a link sends no Origin, but does send Fetch Metadata. */
function startedElsewhere({ 'sec-fetch-site': site }: IncomingHttpHeaders): boolean {
  return site !== undefined && site !== 'same-origin' && site !== 'none';
}

function refusal(): Response {
  return problem(
    'forbidden',
    'This request came from another site or port. Open the console in its own tab.',
  );
}
