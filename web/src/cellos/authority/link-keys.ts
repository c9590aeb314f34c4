import { weakMemo } from '../../lib/memo.ts';
import type { Actor } from './actor.ts';
import { principalPath } from './principal.ts';

/** An id for each link of an actor's chain, root first, which `chain:` filters by. Scopes are no part of an id. */
export const linkKeysOf = weakMemo(({ principal, basis, links, malformed, ranFor = [] }: Actor): string[] =>
  links.map((_, at) =>
    principal
      ? principalPath({ root: principal.root, delegates: principal.delegates.slice(0, at) })
      : JSON.stringify([basis, malformed, links.slice(0, at + 1), ...ranFor.slice(0, at)]),
  ),
);
