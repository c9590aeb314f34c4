import {
  CircleCheck,
  CircleDot,
  CircleHelp,
  CircleMinus,
  CircleX,
  type LucideIcon,
  TriangleAlert,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { EventStamp, SecretState, SecretUse } from '../../cellos/runs/secret-use.ts';
import { SECRET_WORDS } from '../../engine/answers/secrets/state-words.ts';
import { Badge, type Tone } from '../../ui/controls.tsx';
import { Time } from '../../ui/time.tsx';
import { EventLink } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';

export const SECRET_LOOKS: Record<
  SecretState,
  { tone: Tone; icon: LucideIcon; word: string; title?: string }
> = {
  unrevoked: { tone: 'warn', icon: TriangleAlert, word: SECRET_WORDS.unrevoked },
  failed: { tone: 'bad', icon: CircleX, word: SECRET_WORDS.failed },
  unknown: {
    tone: 'quiet',
    icon: CircleHelp,
    word: SECRET_WORDS.unknown,
    title: 'Events of its run were missed or lost.',
  },
  granted: { tone: 'busy', icon: CircleDot, word: SECRET_WORDS.granted },
  released: {
    tone: 'quiet',
    icon: CircleMinus,
    word: SECRET_WORDS.released,
    title: 'The supervisor reported a revocation. The secret had no lease, so its provider was told nothing.',
  },
  dead: {
    tone: 'quiet',
    icon: CircleMinus,
    word: SECRET_WORDS.dead,
    title: 'Vault called the token invalid when it was to be revoked: it had expired, or been used up.',
  },
  revoked: { tone: 'good', icon: CircleCheck, word: SECRET_WORDS.revoked },
};

export function SecretBadge({ state }: { state: SecretState }): ReactNode {
  const { word, ...look } = SECRET_LOOKS[state];
  return <Badge {...look}>{word}</Badge>;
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

export function When({ moment, tabIndex }: { moment: EventStamp | undefined; tabIndex?: number }): ReactNode {
  return (
    moment && (
      <EventLink seq={moment.seq} tabIndex={tabIndex}>
        <Time value={moment.time} />
      </EventLink>
    )
  );
}
