import { ChevronLeft, ChevronRight, History } from 'lucide-react';
import type { ReactNode } from 'react';
import { plural } from '../cellos/words.ts';
import { engine } from '../engine/start.ts';
import { Button, IconButton } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';
import { useShortcuts } from '../ui/shortcuts.ts';
import { visible } from '../ui/text.ts';
import { Time } from '../ui/time.tsx';
import { setParams, useAt, useParam } from '../views/shared/address.ts';
import { EventLink } from '../views/shared/links.tsx';
import { useWholeStatus } from '../views/shared/status.ts';
import { useAnswer } from '../views/shared/use-answer.ts';
import { LONG_STEP, returnToPresent, stepBy } from './travel.ts';

function Moment({ at }: { at: number }): ReactNode {
  const { data: row } = useAnswer('moment', undefined);
  const { seq, first, history, file } = useWholeStatus();
  const isBeforeHistory = at < (first?.seq ?? Infinity) && at > 0;
  const canLoad =
    isBeforeHistory && history && !history.loading && !history.isWindowFull && history.older !== 0;
  const actions = (
    <span className="row wrap">
      {canLoad && <Button onClick={() => engine.loadAll()}>Load all</Button>}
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
      title={at > seq ? `Not live: event #${at} has not happened yet.` : `Not live: just after event #${at}.`}
      actions={actions}
      isOneLine={!isBeforeHistory}
    >
      {isBeforeHistory && 'That is before the held history, so most states are unknown. '}
      {at < seq && <span className="muted">{plural(seq - at, 'event')} since. </span>}
      {row && (
        <EventLink seq={row.seq}>
          <Time value={row.time} precision="millisecond" />,{' '}
          {visible(`${row.subject?.name ?? ''} ${row.predicate}`.slice(0, 90))}.
        </EventLink>
      )}
    </Notice>
  );
}

export function TravelBanner(): ReactNode {
  const at = useAt();
  const written = useParam('at');
  useShortcuts({
    '[': () => stepBy(-1),
    ']': () => stepBy(1),
    '{': () => stepBy(-LONG_STEP),
    '}': () => stepBy(LONG_STEP),
    l: returnToPresent,
  });
  if (at !== undefined) return <Moment at={at} />;
  if (written === undefined) return null;
  return (
    <Notice
      tone="warn"
      title="The present is shown."
      actions={<Button onClick={returnToPresent}>Dismiss</Button>}
    >
      <code>at</code> in the address should be an event’s number, and is “{visible(written)}”.
    </Notice>
  );
}
