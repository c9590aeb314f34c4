import { FileText } from 'lucide-react';
import type { ReactNode } from 'react';
import { engine } from '../client/engine.ts';
import { useStatus } from '../client/status.ts';
import { Button } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';
import { useAtom } from '../ui/use-atom.ts';
import { fileRefusal } from '../views/widgets/open-file.tsx';

/** Says how far a file has been opened, or why it was not. */
export function Opening(): ReactNode {
  const opening = useStatus((status) => status.opening);
  const refusal = useAtom(fileRefusal);
  return (
    <>
      {opening && (
        <Notice
          icon={FileText}
          title={`Opening ${visible(opening.name)}`}
          actions={<Button onClick={() => engine.closeFile()}>Cancel</Button>}
        >
          <progress aria-label="File read" value={opening.share} />
        </Notice>
      )}
      {refusal && (
        <Notice
          tone="bad"
          title={`${visible(refusal.name)} was not opened.`}
          onDismiss={() => fileRefusal.set(undefined)}
        >
          <span role="alert">{visible(refusal.reason)}</span>
        </Notice>
      )}
    </>
  );
}
