import { FileCheck } from 'lucide-react';
import { type ReactNode, useDeferredValue, useMemo, useRef } from 'react';
import { checkManifest } from '../../cellos/manifest/check.ts';
import { useStatus } from '../../client/status.ts';
import { Button } from '../../ui/controls.tsx';
import { Empty, Notice, PageView } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { useAtom } from '../../ui/use-atom.ts';
import { useListener } from '../../ui/use-listener.ts';
import { FileButton } from '../widgets/open-file.tsx';
import { Editor, selectLine } from './editor.tsx';
import { Results } from './results.tsx';
import { EXAMPLE, openManifest, source } from './source.ts';
import './manifest.css';

export function ManifestView(): ReactNode {
  const typed = useAtom(source);
  const { text, file } = useDeferredValue(typed);
  const version = useStatus(({ connection, serverVersion }) =>
    connection === 'file' ? undefined : serverVersion,
  );
  const report = useMemo(
    () => (text.trim() === '' ? undefined : checkManifest(text, version)),
    [text, version],
  );
  const box = useRef<HTMLTextAreaElement>(null);
  // While this view is shown, a file dropped anywhere is a manifest, and not a history for the shell.
  useListener(document, 'drop', (event) => {
    const dropped = event.dataTransfer?.files[0];
    if (dropped) event.preventDefault();
    void openManifest(dropped);
  });
  const tools = (
    <>
      <span className="fill muted clipped">
        {file ? visible(file.name) : 'Checked in this tab. Nothing is sent.'}
      </span>
      <FileButton onPick={(files) => openManifest(files?.[0])}>Choose a file</FileButton>
    </>
  );
  return (
    <PageView title="Check a manifest" tools={tools}>
      {typed.refusal && (
        <Notice tone="bad">
          <span role="alert">{visible(typed.refusal)}</span>
        </Notice>
      )}
      <div className="columns">
        <Editor
          box={box}
          text={typed.text}
          faultyLine={report?.documents.flatMap(({ problems }) => problems)[0]?.line}
          onChange={(next) => source.set({ text: next })}
        />
        <div className="stack">
          {report ? (
            <Results
              report={report}
              file={file}
              onLine={(line) => {
                if (box.current) selectLine(box.current, line);
              }}
            />
          ) : (
            <Empty icon={FileCheck} title="Will this formation be admitted?">
              <p>
                Paste, drop or choose a manifest in either shape. It is judged by the server’s rules as you
                type.
              </p>
              <Button onClick={() => source.set({ text: EXAMPLE })}>Start from an example</Button>
            </Empty>
          )}
        </div>
      </div>
    </PageView>
  );
}
