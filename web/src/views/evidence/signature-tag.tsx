import { BadgeCheck, BadgeX } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Verdict, verdictOf } from '../../cellos/signatures/checks.ts';
import type { EventRow } from '../../engine/answers/events/events.ts';
import { listOf } from '../../lib/words.ts';
import { Tag, type Tone } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';

const LOOKS: Record<Exclude<Verdict, 'none'>, readonly [Tone, words: string]> = {
  verified: ['good', 'verified'],
  mismatch: ['bad', 'signature mismatch'],
  redacted: ['warn', 'redacted'],
  'unknown-key': ['warn', 'unknown key'],
  unchecked: ['quiet', 'signature not checked'],
};
const ICONS: Partial<Record<Verdict, typeof BadgeCheck>> = { verified: BadgeCheck, mismatch: BadgeX };

/** An event's verdict, and what its signature leaves out. Nothing for an unsigned event. */
export function SignatureTag({ row: { check, uncovered } }: { row: EventRow }): ReactNode {
  const verdict = verdictOf(check);
  if (verdict === 'none') return null;
  const [tone, words] = LOOKS[verdict];
  const { attributes = [], envelope = [] } = uncovered ?? {};
  return (
    <>
      <Tag tone={tone} icon={ICONS[verdict]}>
        {check === 'pending' ? 'checking…' : words}
      </Tag>
      {attributes.length > 0 && (
        <Tag tone="warn">unsigned: {visible(listOf(attributes, 2).slice(0, 40))}</Tag>
      )}
      {envelope.length > 0 && <Tag tone="warn">envelope differs: {listOf(envelope)}</Tag>}
    </>
  );
}
