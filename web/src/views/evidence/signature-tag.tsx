import { BadgeCheck, BadgeX } from 'lucide-react';
import type { ReactNode } from 'react';
import { VERDICT_LOOKS } from '../../cellos/signatures/check-words.ts';
import { type Verdict, verdictOf } from '../../cellos/signatures/checks.ts';
import type { EventRow } from '../../engine/answers/events/events.ts';
import { listOf } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { visible } from '../../ui/text.ts';

const ICONS: Partial<Record<Verdict, typeof BadgeCheck>> = { verified: BadgeCheck, mismatch: BadgeX };

/** An event's verdict, and what its signature leaves out. Nothing for an unsigned event. */
export function SignatureTag({ row: { check, uncovered } }: { row: EventRow }): ReactNode {
  const verdict = verdictOf(check);
  if (verdict === 'none') return null;
  const [tone, words] = VERDICT_LOOKS[verdict];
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
