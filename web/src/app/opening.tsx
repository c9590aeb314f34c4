import { FileText, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { engine } from '../client/engine.ts';
import { fileRefusal } from '../client/file-refusal.ts';
import type { Refusal } from '../engine/files/report.ts';
import type { Status } from '../engine/status.ts';
import { Button, IconButton } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';

/** Says how far a file has been opened, or why it was not. */
export function Opening({
  opening,
  refusal,
}: {
  opening: Status['opening'];
  refusal: Refusal | undefined;
}): ReactNode {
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
          actions={<IconButton icon={X} label="Dismiss" onClick={() => fileRefusal.set(undefined)} />}
        >
          <span role="alert">{visible(refusal.reason)}</span>
        </Notice>
      )}
    </>
  );
}
