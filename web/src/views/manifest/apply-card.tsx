import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { shellWord } from '../../lib/words.ts';
import { Button, Command } from '../../ui/controls.tsx';
import { download } from '../../ui/download.ts';
import { Card } from '../../ui/layout.tsx';

interface ApplyProps {
  name: string;
  text: string;
  isNameFree: boolean;
  /** The file that was opened, if cellctl can take it as it is. */
  fileName: string | undefined;
}

export function ApplyCard({ name, text, isNameFree, fileName }: ApplyProps): ReactNode {
  const saved = `${name}.yaml`;
  const path = (fileName ?? saved).replace(/^-/, './-');
  const save = fileName === undefined && (
    <Button className="push" icon={Download} onClick={() => download(saved, new Blob([text]))}>
      Save file
    </Button>
  );
  return (
    <Card title="Apply" tools={save}>
      {isNameFree ? (
        <>
          <p className="muted">
            The console cannot write. {fileName === undefined ? 'Save the file, then run' : 'Run'} this in its
            folder:
          </p>
          <Command text={`cellctl apply -f ${shellWord(path)}`} />
        </>
      ) : (
        <p className="muted">The command is given once the name is known to be free.</p>
      )}
    </Card>
  );
}
