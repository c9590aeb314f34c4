import { Bot, Cog, KeyRound, type LucideIcon, ShieldQuestion, TriangleAlert, User } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Actor, kindOfRoot, rootWords } from '../../cellos/authority/actor.ts';
import { visible } from '../../ui/text.ts';

function actorLook({ basis, isHuman, malformed, principal, ranFor }: Actor): [LucideIcon, words: string] {
  if (malformed && !principal) return [TriangleAlert, 'A malformed principal'];
  if (principal) {
    const icon = isHuman ? User : kindOfRoot(principal.root) === 'token' ? KeyRound : Bot;
    return [icon, rootWords(principal.root)];
  }
  if (basis === 'claims') return [ShieldQuestion, 'Claimed by the event, not verified'];
  if (ranFor) return [Cog, 'The tenant, role or parent run that the event names. It names no principal'];
  return [Cog, 'Only the source is known: the event names no principal'];
}

export function ActorLabel({ actor }: { actor: Actor }): ReactNode {
  const [Icon, words] = actorLook(actor);
  const label = visible(actor.label);
  return (
    <span
      className={actor.basis === 'source' && !actor.ranFor ? 'line clipped muted' : 'line clipped'}
      title={`${label}. ${words}.`}
    >
      {actor.basis !== 'source' && <Icon role="img" aria-label={words} />}
      {label}
    </span>
  );
}
