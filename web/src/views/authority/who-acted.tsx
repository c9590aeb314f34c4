import type { ReactNode } from 'react';
import { actorOf } from '../../cellos/authority/actor.ts';
import { authContextOf } from '../../cellos/authority/claims.ts';
import type { CellosEvent } from '../../cellos/event.ts';
import { ActorDetails } from './actor-details.tsx';

/** Nothing for an event that has only a plain source. */
export function WhoActed({ event }: { event: CellosEvent }): ReactNode {
  const context = authContextOf(event);
  const actor = actorOf(event, context);
  if (!context && actor.basis === 'source') return null;
  return <ActorDetails event={event} actor={actor} context={context} />;
}
