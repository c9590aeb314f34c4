import { CircleCheck, CircleDot, CircleHelp, CircleMinus, CircleX, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SecretState, SecretUse } from '../../cellos/runs/secret-use.ts';
import { SECRET_WORDS } from '../../engine/answers/secrets/state-words.ts';
import { Badge, type Look } from '../../ui/controls.tsx';
import { shownText } from '../widgets/shown-text.tsx';

export const SECRET_LOOKS: Record<SecretState, Look> = {
  unrevoked: { tone: 'warn', icon: TriangleAlert },
  failed: { tone: 'bad', icon: CircleX },
  unknown: { tone: 'quiet', icon: CircleHelp, title: 'Events of its run were missed or lost.' },
  granted: { tone: 'busy', icon: CircleDot },
  released: {
    tone: 'quiet',
    icon: CircleMinus,
    title: 'The supervisor reported a revocation. The secret had no lease, so its provider was told nothing.',
  },
  dead: {
    tone: 'quiet',
    icon: CircleMinus,
    title: 'Vault called the token invalid when it was to be revoked: it had expired, or been used up.',
  },
  revoked: { tone: 'good', icon: CircleCheck },
};

export function SecretBadge({ state }: { state: SecretState }): ReactNode {
  return <Badge {...SECRET_LOOKS[state]}>{SECRET_WORDS[state]}</Badge>;
}

const DELIVERIES = new Map([
  ['env', 'It was copied into the environment, so it lasts until its own TTL, revoked or not.'],
  ['runtimeBroker', 'It was served over a socket, with no lease. What was read lasts until its own TTL.'],
  [
    'runtimeLeasedBroker',
    'It was leased. Revoking the lease ends the cell’s access at once, but does not change a value that it has read.',
  ],
]);

export function deliveryMeaning({ delivery, destroyed }: SecretUse): string {
  if (delivery !== undefined) return DELIVERIES.get(delivery) ?? 'The console does not know this mode.';
  return destroyed
    ? 'Only the compliance summary tells, and none that does is loaded.'
    : 'Only the compliance summary tells, and it comes as the run ends.';
}

export function Delivery({ use }: { use: SecretUse }): ReactNode {
  return (
    <span className={use.delivery ? 'mono clipped' : 'muted clipped'} title={deliveryMeaning(use)}>
      {shownText(use.delivery ?? 'not known')}
    </span>
  );
}
