import { KeyRound } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { SignatureStatus } from '../../engine/signatures/checker.ts';
import { count, listOf, plural } from '../../lib/words.ts';
import { Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { useAtom } from '../../ui/use-atom.ts';
import { droppedKeys } from './dropped.ts';

/** How many unchecked signatures get a banner. A smaller backlog is gone before its banner could be read. */
const NOTABLE_BACKLOG = 1000;

function whyNoneVerifies({
  counts: { mismatch, 'unknown-key': unknown },
  keys,
}: SignatureStatus): string | undefined {
  if (mismatch)
    return 'Either the events were changed, or it has the wrong key: a private seed looks just like a public key.';
  return unknown
    ? `The events name other keys than ${visible(listOf(keys.map(({ id }) => id)))}.`
    : undefined;
}

/** Tells of checks that take a while, of keys that verify nothing, and of keys that were just dropped. */
export function SignatureNotice({ status }: { status: SignatureStatus }): ReactNode {
  const { signed, pending, counts, keys } = status;
  const name = visible(status.name);
  const drop = useAtom(droppedKeys);
  const [seenDrop, setSeenDrop] = useState<typeof drop>();
  const why = counts.verified ? undefined : whyNoneVerifies(status);
  return (
    <>
      {why && (pending === 0 || pending >= NOTABLE_BACKLOG) && (
        <Notice
          tone="warn"
          icon={KeyRound}
          title={`Nothing verifies with ${name}${pending > 0 ? ' so far' : ''}.`}
        >
          {why}
        </Notice>
      )}
      {pending >= NOTABLE_BACKLOG && (
        <Notice icon={KeyRound} title="Checking signatures." isOneLine>
          <progress aria-label="Signatures checked" value={signed - pending} max={signed} />{' '}
          <span className="figures">
            {count(signed - pending)} of {count(signed)}. Results and findings may still change.
          </span>
        </Notice>
      )}
      {drop !== seenDrop && !why && pending < NOTABLE_BACKLOG && (
        <Notice
          icon={KeyRound}
          title={`Using ${plural(keys.length, 'key')} from ${name}, until the page is reloaded.`}
          onDismiss={() => setSeenDrop(drop)}
        >
          {count(counts.verified ?? 0)} of {plural(signed, 'signed event')} verified.
        </Notice>
      )}
    </>
  );
}
