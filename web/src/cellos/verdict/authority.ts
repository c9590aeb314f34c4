import { listOf } from '../../lib/words.ts';
import { actorOf } from '../authority/actor.ts';
import { authContextOf } from '../authority/claims.ts';
import { violationsOf } from '../authority/violations.ts';
import type { CellosEvent, Numbered } from '../event.ts';
import { type Remark, remark } from './remark.ts';

const MOST_REMARKS = 12;

function faultsOf(event: CellosEvent): string[] {
  const { widenings, malformed } = actorOf(event, authContextOf(event));
  return [
    ...widenings.map(
      ({ delegate, authoriser, capabilities }) =>
        `Its chain widens a scope: ${delegate} holds ${listOf(capabilities, 5)}, which its authoriser ${authoriser} lacks.`,
    ),
    ...(malformed ? [`Malformed principal: ${malformed}.`] : []),
    ...violationsOf(event).map((violation) => `Forbidden claims. ${violation}.`),
  ];
}

/** A warning for each distinct fault of authority, up to `MOST_REMARKS`, with the first event that shows it. */
export function authorityRemarks(events: readonly Numbered[]): Remark[] {
  const remarks = new Map<string, Remark>();
  for (const { seq, event } of events) {
    for (const text of faultsOf(event)) {
      // The time by which a token missed its lifetime differs between events, so it is left out of the key.
      const kind = text.replace(/(?<=lifetime): .*/, '');
      if (!remarks.has(kind)) remarks.set(kind, remark('warn', text, seq));
    }
  }
  return [...remarks.values()].slice(0, MOST_REMARKS);
}
