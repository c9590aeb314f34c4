import { FileText, LockKeyhole, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useWholeStatus } from '../client/status.ts';
import { Empty } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';
import { useAtom } from '../ui/use-atom.ts';
import { OpenFileButton } from '../views/widgets/open-file.tsx';
import { wasLinkRefused } from './sign-in.ts';

export function HowToSignIn(): ReactNode {
  return (
    <span>
      {useAtom(wasLinkRefused) && 'That link has been used, or is from an earlier run. '}
      Open the newest link that <code>cellctl-webui</code> printed in its terminal, or paste it into this tab.
      It ends in <code>#sess=…</code> and works once.
    </span>
  );
}

/** Stands in for a view while there is nothing to show. */
export function Gate(): ReactNode {
  const { fault, hasNoServer, opening } = useWholeStatus();
  if (opening && !fault) return <Empty icon={FileText} title={<h1>Opening…</h1>} />;
  if (hasNoServer) {
    return (
      <Empty icon={FileText} title={<h1>No file is open</h1>}>
        <p>This console was started with files, and has no server. Reload to open them again.</p>
        <OpenFileButton />
      </Empty>
    );
  }
  if (!fault) return <Empty icon={RefreshCw} title={<h1>Connecting…</h1>} />;
  const isSignedOut = fault.kind === 'signed-out';
  return (
    <Empty
      tone={isSignedOut ? 'accent' : 'bad'}
      icon={isSignedOut ? LockKeyhole : undefined}
      title={<h1>{visible(fault.cause)}</h1>}
    >
      <p>{isSignedOut ? <HowToSignIn /> : `${visible(fault.cure)} The console keeps trying.`}</p>
      <p>A saved history opens without a server.</p>
      <OpenFileButton />
    </Empty>
  );
}
