import { ChevronLeft, ChevronRight, History } from 'lucide-react';
import type { ReactNode } from 'react';
import { setParams, useAt, useAtTime, useParam } from '../client/address.ts';
import { useWholeStatus } from '../client/status.ts';
import { useAnswer } from '../client/use-answer.ts';
import { NOT_YET, type OldRangeStatus, type Point } from '../engine/past/status.ts';
import type { Status } from '../engine/status.ts';
import { listOf, plural, rangeWords } from '../lib/words.ts';
import { Button, IconButton } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';
import { useShortcuts } from '../ui/shortcuts.ts';
import { visible } from '../ui/text.ts';
import { Time } from '../ui/time.tsx';
import { FetchProgress } from '../views/widgets/awaited.tsx';
import { EventLink } from '../views/widgets/links.tsx';
import { RangeBanner } from './range-banner.tsx';
import { LONG_STEP, returnToPresent, stepBy, travelTo, useIsMomentAwaited } from './travel.ts';

function PointInWords({ point: { seq, time } }: { point: Point }): ReactNode {
  return (
    <>
      #{seq} (<Time value={time} />)
    </>
  );
}

/** The first event that can be shown at all. */
const startOf = ({ past, first, history }: Status): Point | undefined =>
  history?.older === 0 ? first : (past?.oldest ?? first);

function Title({ at, isAwaited }: { at: number; isAwaited: boolean }): ReactNode {
  const time = useAtTime();
  const { seq } = useWholeStatus();
  if (time === undefined)
    return at > seq ? `Not live: event #${at} has not happened yet.` : `Not live: just after event #${at}.`;
  return (
    <>
      Not live: at <Time value={time} />
      {at === NOT_YET
        ? ', which is later than all that is known'
        : !isAwaited && at > 0 && `, just after event #${at}`}
      .
    </>
  );
}

function Moment({ at }: { at: number }): ReactNode {
  const { answer: row } = useAnswer('moment', undefined);
  const status = useWholeStatus();
  const isAwaited = useIsMomentAwaited();
  const { seq, first, past, file } = status;
  const start = startOf(status);
  const isGone = !isAwaited && start !== undefined && start.seq > 1 && at < start.seq;
  const knownFrom = isAwaited || isGone || at > seq ? undefined : (past?.shown?.first ?? first);
  const actions = (
    <span className="row wrap">
      {isGone && <Button onClick={() => travelTo(start.seq)}>Go to the oldest</Button>}
      <IconButton icon={ChevronLeft} label="One event back" onClick={() => stepBy(-1)} />
      <IconButton icon={ChevronRight} label="One event on" onClick={() => stepBy(1)} />
      <Button onClick={() => setParams({ changes: 1, event: undefined }, { replace: true })}>
        What changed since
      </Button>
      <Button onClick={returnToPresent}>{file ? 'Go to the end' : 'Back to live'}</Button>
    </span>
  );
  return (
    <Notice
      tone="accent"
      icon={History}
      title={<Title at={at} isAwaited={isAwaited} />}
      actions={actions}
      isOneLine={!isGone && !past?.shown}
    >
      {isGone && (
        <>
          That is before the loaded history{!file && ' and all that the server keeps'}, which begins at{' '}
          <PointInWords point={start} />, so most states are unknown.{' '}
        </>
      )}
      {knownFrom && knownFrom.seq > 1 && (
        <span title="What began earlier is unknown or left out, and counts begin there.">
          Known back to <PointInWords point={knownFrom} />.{' '}
        </span>
      )}
      {!isAwaited && at < seq && <span className="muted">{plural(seq - at, 'event')} since. </span>}
      {!isAwaited && row && (
        <EventLink seq={row.seq}>
          <Time value={row.time} precision="millisecond" />,{' '}
          {visible(`${row.subject?.name ?? ''} ${row.predicate}`.slice(0, 90))}.
        </EventLink>
      )}
    </Notice>
  );
}

function Present({ status: { past } }: { status: Status }): ReactNode {
  if (past?.range) return null;
  if (past?.shown) {
    return (
      <Notice tone="accent" icon={History} title="From the server’s older history.">
        Known{' '}
        {!past.search && (
          <>
            back to <PointInWords point={past.shown.first} /> and{' '}
          </>
        )}
        up to <PointInWords point={past.shown.last} />.
      </Notice>
    );
  }
  return (
    past?.fetching &&
    past.q !== undefined && (
      <Notice tone="accent" icon={History} title="Fetching older events from the server…">
        <FetchProgress />
      </Notice>
    )
  );
}

function Gaps({ gaps }: Pick<OldRangeStatus, 'gaps'>): ReactNode {
  return (
    <Notice tone="warn" title={`${plural(gaps.length, 'gap')} in this part of the history:`}>
      the server did not give {listOf(gaps.map(rangeWords))}.
    </Notice>
  );
}

/** Says which part of the history is shown, and how far back it is known. */
export function TravelBanner(): ReactNode {
  const at = useAt();
  const written = useParam('at');
  const status = useWholeStatus();
  const gaps = status.past?.shown?.gaps ?? [];
  useShortcuts({
    '[': () => stepBy(-1),
    ']': () => stepBy(1),
    '{': () => stepBy(-LONG_STEP),
    '}': () => stepBy(LONG_STEP),
    l: returnToPresent,
  });
  return (
    <>
      {at === undefined ? <Present status={status} /> : <Moment at={at} />}
      <RangeBanner status={status} />
      {gaps.length > 0 && <Gaps gaps={gaps} />}
      {at === undefined && written !== undefined && (
        <Notice
          tone="warn"
          title="The present is shown."
          actions={<Button onClick={returnToPresent}>Dismiss</Button>}
        >
          <code>at</code> in the address should be an event’s number, or a time such as 2026-12-01T08:00:00Z,
          and is “{visible(written)}”.
        </Notice>
      )}
    </>
  );
}
