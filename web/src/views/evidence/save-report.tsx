import { useMutation } from '@tanstack/react-query';
import { FileCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { ask, useViewpoint } from '../../client/use-answer.ts';
import type { ReportAnswer, ReportQuestion } from '../../engine/answers/runs/report.ts';
import type { Viewpoint } from '../../engine/state/context.ts';
import { sleep } from '../../lib/clock.ts';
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
    if (!('pending' in answer)) return answer;
    await sleep(ASK_AGAIN_MS);
  }
}

interface SaveReportProps {
  of: ReportQuestion;
  isDisabled?: boolean;
}

/** Saves a run, or the runs that match a filter. It asks first if the file would show what the page masks. */
export function SaveReportButton({ of, isDisabled }: SaveReportProps): ReactNode {
  const viewpoint = useViewpoint();
  const save = (file: Blob): void => {
    downloadStamped('seq' in of ? `run-${of.seq}` : 'runs', 'html', file);
    reset();
  };
  const {
    mutate,
    data: made,
    isPending,
    reset,
  } = useMutation({
    mutationFn: () => make(of, viewpoint).catch((error): Made => ({ refusal: String(error) })),
    onSuccess: (report) => 'file' in report && report.masked.length === 0 && save(report.file),
  });
  return (
    <>
      <Button
        icon={FileCheck}
        title="One HTML file with the verdicts and the exact events"
        disabled={isDisabled || isPending}
        onClick={() => mutate()}
      >
        {isPending ? 'Checking…' : 'Save report'}
      </Button>
      {made && 'refusal' in made && (
        <Dialog label="Before saving" title="Nothing was saved" onClose={reset}>
          <p role="alert">{visible(made.refusal)}</p>
        </Dialog>
      )}
      {made && 'file' in made && made.masked.length > 0 && (
        <Dialog label="Before saving" title="This report holds values that the page masks" onClose={reset}>
          <p className="wrapped">
            Its events are exact, or they could not be verified. Whoever gets the file can read what looks
            like a credential or personal data in <code>{visible(listOf(made.masked, SHOWN_PATHS))}</code>.
          </p>
          <div className="row">
            <Button className="push" onClick={reset}>
              Cancel
            </Button>
            <Button onClick={() => save(made.file)}>Save anyway</Button>
          </div>
        </Dialog>
      )}
    </>
  );
}
