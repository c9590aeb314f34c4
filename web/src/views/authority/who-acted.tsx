import { lazy, type ReactNode, Suspense } from 'react';
import { actorOf } from '../../cellos/authority/actor.ts';
import { authContextOf } from '../../cellos/authority/claims.ts';
import type { CellosEvent } from '../../cellos/event.ts';

const ActorDetails = lazy(async () => ({ default: (await import('./actor-details.tsx')).ActorDetails }));

/** Nothing for an event that has only a plain source. */
export function WhoActed({ event }: { event: CellosEvent }): ReactNode {
  const context = authContextOf(event);
  const actor = actorOf(event, context);
  if (!context && actor.basis === 'source') return null;
  return (
    <Suspense>
      <ActorDetails event={event} actor={actor} context={context} />
    </Suspense>
  );
}
