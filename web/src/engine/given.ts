import { isObject, objectOf, textOf, textsOf } from '../cellos/json.ts';
import { sleep } from '../lib/clock.ts';
import type { Ports } from './sync/ports.ts';
import { MS } from './sync/timings.ts';

/** What the operator named on the command line. */
export interface Given {
  keys?: { name: string; text: string };
  requiresSignatures: boolean;
  files: string[];
}

function givenOf(value: unknown): Given {
  const { keys, requiresSignatures, files } = objectOf(value);
  return {
    keys: isObject(keys) ? { name: textOf(keys.name) ?? '', text: textOf(keys.text) ?? '' } : undefined,
    requiresSignatures: requiresSignatures === true,
    files: textsOf(files),
  };
}

/** Retries until the proxy answers. Undefined if it answers with an error, as when this browser is not signed in. */
export async function fetchGiven({ fetch }: Ports): Promise<Given | undefined> {
  for (;;) {
    try {
      const reply = await fetch('/console/given', { cache: 'no-store' });
      return reply.ok ? givenOf(await reply.json()) : undefined;
    } catch {
      await sleep(MS.retry.first);
    }
  }
}
