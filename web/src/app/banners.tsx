import { type ReactNode, useState } from 'react';
import { useWholeStatus } from '../client/status.ts';
import { isStillLoading, isWhole, type Status } from '../engine/status.ts';
import { duration, listOf, plural, rangeWords } from '../lib/words.ts';
import { Notice } from '../ui/layout.tsx';
import { visible } from '../ui/text.ts';
import { Time } from '../ui/time.tsx';
import { SignatureNotice } from '../views/evidence/signature-notice.tsx';
import { FileNotices } from '../views/widgets/file-notices.tsx';
import { Clocks } from './clocks.tsx';
import { HowToSignIn } from './gate.tsx';
import { Opening } from './opening.tsx';
import { Strays } from './strays.tsx';

/** In events. A smaller lag is gone before its banner could be read. */
const FAR_BEHIND = 1000;

function Stale({ status: { fault, currentAt, now } }: { status: Status }): ReactNode {
  if (!fault) return null;
  return (
    <Notice
      tone={fault.kind === 'stream' ? 'warn' : 'bad'}
      title={<span role="alert">{visible(fault.cause)}.</span>}
    >
      {fault.kind === 'signed-out' ? <HowToSignIn /> : visible(fault.cure)}{' '}
      {currentAt !== undefined && (
        <strong>
          What you see is stale: as of <Time value={currentAt} />,{' '}
          {duration(Math.max(1, Math.round((now - currentAt) / 1000)) * 1000)} ago.
        </strong>
      )}
    </Notice>
  );
}

function Behind({ status: { behind, unfilled, currentAt } }: { status: Status }): ReactNode {
  if (unfilled > 0) {
    return (
      <Notice tone="warn" title={`Catching up on ${plural(unfilled, 'earlier event')}.`} isOneLine>
        The newest events are shown, but counts are partial and older states may be out of date.
      </Notice>
    );
  }
  return (
    <Notice tone="warn" title={`${plural(behind, 'event')} behind the server.`} isOneLine>
      What you see is as of <Time value={currentAt} />.
    </Notice>
  );
}

function Gaps({ status: { gapCount, latestGaps, file } }: { status: Status }): ReactNode {
  const ranges = latestGaps.toReversed().map(rangeWords);
  return (
    <Notice tone="warn" title={`${plural(gapCount, 'gap')} in the events:`}>
      {listOf(ranges, ranges.length)}
      {gapCount > ranges.length && ' and earlier ones'}{' '}
      {file ? 'are not in this file' : 'could not be fetched'}. Unfinished states from before are shown as
      unknown, and a cell that had ended may have run again unseen.
    </Notice>
  );
}

/** Everything that limits how far the views can be trusted. */
export function Banners(): ReactNode {
  const status = useWholeStatus();
  const { file, restartedAt, historyId } = status;
  const [seenRestart, setSeenRestart] = useState<number>();
  return (
    <>
      {file ? <FileNotices file={file} /> : historyId !== 0 && <Stale status={status} />}
      {!file && !status.fault && status.refusal && (
        <Notice tone="warn" title={`${status.refusal.cause}.`}>
          New events still arrive, but history cannot be loaded. {status.refusal.cure}
        </Notice>
      )}
      {!file && Math.max(status.behind, status.unfilled) >= FAR_BEHIND && <Behind status={status} />}
      {!file && <Clocks offset={status.clockOffset} />}
      <Opening />
      {!file && restartedAt !== seenRestart && (
        <Notice
          tone="warn"
          title="The server has a new event stream."
          onDismiss={() => setSeenRestart(restartedAt)}
        >
          The console started over at <Time value={restartedAt} />, and shows nothing of the old one.
        </Notice>
      )}
      {status.connection === 'live' && !isStillLoading(status) && status.events > 0 && isWhole(status) && (
        <Strays />
      )}
      {status.signatures && <SignatureNotice status={status.signatures} />}
      {status.gapCount > 0 && <Gaps status={status} />}
    </>
  );
}
