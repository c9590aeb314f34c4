import { FileText } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStatus } from '../../client/status.ts';
import type { BadLine, OpenedFile } from '../../engine/files/report.ts';
import type { Status } from '../../engine/status.ts';
import { count, plural } from '../../lib/words.ts';
import { Button, type Tone } from '../../ui/controls.tsx';
import { Notice } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { To } from './links.tsx';
import { closeFile } from './open-file.tsx';

const SHOWN_BAD_LINES = 12;
const SHOWN_FILES = 3;

const badLineWords = ({ file, line, reason }: BadLine): string =>
  `${file === undefined ? '' : `${visible(file)} `}line ${line} (${reason})`;
const andMore = (rest: number): string => (rest > 0 ? ` and ${count(rest)} more` : '');

function checkWords({ signatures }: Status): string {
  if (!signatures) return 'No signature is checked until you drop your key file on the page.';
  const { signed, pending, counts } = signatures;
  if (pending > 0) return 'Signatures are being checked with your keys.';
  return `With your keys, ${count(counts.verified ?? 0)} of ${plural(signed, 'signed event')} verified.`;
}

function toneOfReport({ signatures, file }: Status): Tone {
  const { signed = 0, pending = 0, counts = {} } = signatures ?? {};
  if (counts.mismatch) return 'bad';
  return file?.ofReport?.unsigned || (counts.verified ?? 0) + pending < signed ? 'warn' : 'accent';
}

function ReportWords({ unsigned }: { unsigned: number }): ReactNode {
  const events = useStatus((status) => status.events);
  const checked = useStatus(checkWords);
  return (
    <>
      A report. Only its events are read, and{' '}
      <To path="/runs" className="link">
        its runs
      </To>{' '}
      are judged anew.{' '}
      {unsigned > 0 && (
        <>
          <To path="/events" params={{ q: 'signature:none' }} className="link">
            {count(unsigned)} of its {plural(events, 'event')} {unsigned === 1 ? 'is' : 'are'} unsigned
          </To>
          , and anyone could have written {unsigned === 1 ? 'it' : 'them'}.{' '}
        </>
      )}
      {unsigned < events && checked}
    </>
  );
}

/** Says that a file is shown, how it was read, and what of it is left out. */
export function FileNotices({ file }: { file: OpenedFile }): ReactNode {
  const { name, badLines, badLineCount, skippedFiles, isNumberedHere, isRenumbered, overlap, ofReport } =
    file;
  const hasNoServer = useStatus((status) => status.hasNoServer);
  const tone = useStatus((status) => (ofReport ? toneOfReport(status) : 'accent'));
  const lines = badLines.slice(0, SHOWN_BAD_LINES).map(badLineWords);
  const skipped = skippedFiles.slice(0, SHOWN_FILES).map((one) => visible(`${one.name}: ${one.reason}`));
  return (
    <>
      <Notice
        tone={tone}
        icon={tone === 'accent' ? FileText : undefined}
        title={visible(name)}
        actions={!hasNoServer && <Button onClick={closeFile}>Close file</Button>}
      >
        {ofReport ? <ReportWords unsigned={ofReport.unsigned} /> : 'A saved history, not the live fleet.'}
        {overlap > 0 && ` Left out ${plural(overlap, 'repeat')} where the files overlap.`}
        {isRenumbered
          ? ' The events were merged by time and numbered anew, so a seq here is not the server’s.'
          : isNumberedHere && ' Events without a seq are numbered in order of time.'}
      </Notice>
      {ofReport !== undefined && ofReport.lost > 0 && (
        <Notice
          tone="bad"
          title={`The report has lost ${plural(ofReport.lost, 'event')} since it was saved.`}
        >
          It was cut off or edited.
        </Notice>
      )}
      {skippedFiles.length > 0 && (
        <Notice tone="warn" title={`${plural(skippedFiles.length, 'file')} left out:`}>
          {skipped.join(' ')}
          {andMore(skippedFiles.length - skipped.length)}
        </Notice>
      )}
      {badLineCount > 0 && (
        <Notice tone="warn" title={`${plural(badLineCount, 'line')} left out:`}>
          {lines.join(', ')}
          {andMore(badLineCount - lines.length)}. The rest is shown.
        </Notice>
      )}
    </>
  );
}
