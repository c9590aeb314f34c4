import { FileCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ask, useViewpoint } from '../../client/use-answer.ts';
import type { ReportAnswer, ReportQuestion } from '../../engine/answers/runs/report.ts';
import type { Viewpoint } from '../../engine/state/context.ts';
import { listOf } from '../../lib/words.ts';
import { Button } from '../../ui/controls.tsx';
import { downloadStamped } from '../../ui/download.ts';
import { Dialog } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';

const ASK_AGAIN_MS = 100;
const SHOWN_PATHS = 8;

type Made = Exclude<ReportAnswer, { pending: number }>;

async function make(question: ReportQuestion, viewpoint: Viewpoint): Promise<Made> {
  for (;;) {
    const answer = await ask('report', question, viewpoint);
    if ('pending' in answer || 'isPartial' in answer)
      await new Promise((resolve) => setTimeout(resolve, ASK_AGAIN_MS));
    else return answer;
  }
}

interface SaveReportProps {
  of: ReportQuestion;
  isDisabled?: boolean;
}

/** Saves a run, or the runs that match a filter. It asks first if the file would show what the page masks. */
export function SaveReportButton({ of, isDisabled }: SaveReportProps): ReactNode {
  const viewpoint = useViewpoint();
  const [isBusy, setBusy] = useState(false);
  const [unsaved, setUnsaved] = useState<Made>();
  const close = (): void => setUnsaved(undefined);
  const save = (file: Blob): void => {
    downloadStamped('seq' in of ? `run-${of.seq}` : 'runs', 'html', file);
    close();
  };
  const start = async (): Promise<void> => {
    setBusy(true);
    const made = await make(of, viewpoint).catch((error): Made => ({ refusal: String(error) }));
    setBusy(false);
    if ('file' in made && made.masked.length === 0) save(made.file);
    else setUnsaved(made);
  };
  return (
    <>
      <Button
        icon={FileCheck}
        title="One HTML file with the verdicts and the exact events"
        disabled={isDisabled || isBusy}
        onClick={start}
      >
        {isBusy ? 'Checking…' : 'Save report'}
      </Button>
      {unsaved && (
        <Dialog label="Before saving" onClose={close}>
          <div className="stack">
            <h2>
              {'file' in unsaved ? 'This report holds values that the page masks' : 'Nothing was saved'}
            </h2>
            {'file' in unsaved ? (
              <p className="wrapped">
                Its events are exact, or they could not be verified. Whoever gets the file can read what looks
                like a credential or personal data in{' '}
                <code>{visible(listOf(unsaved.masked, SHOWN_PATHS))}</code>.
              </p>
            ) : (
              <p role="alert">{visible(unsaved.refusal)}</p>
            )}
            <div className="row">
              <Button className="push" onClick={close}>
                {'file' in unsaved ? 'Cancel' : 'Close'}
              </Button>
              {'file' in unsaved && <Button onClick={() => save(unsaved.file)}>Save anyway</Button>}
            </div>
          </div>
        </Dialog>
      )}
    </>
  );
}
