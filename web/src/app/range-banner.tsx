import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { engine } from '../client/engine.ts';
import { LIMITS } from '../engine/log/limits.ts';
import type { Status } from '../engine/status.ts';
import { count } from '../lib/words.ts';
import { Button } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';
import { Time } from '../ui/time.tsx';

/** Says how much of the address's time range is loaded, unless all of it is. */
export function RangeBanner({ status: { past, history, first } }: { status: Status }): ReactNode {
  const from = past?.shown?.first ?? (past?.fetching ? undefined : first);
  const whole = from && (
    <>
      It is whole from <Time value={from.time} />.{' '}
    </>
  );
  if (past?.range === 'cut') {
    const title = `This range does not fit the ${count(LIMITS.events)} events that the page can load.`;
    return (
      <Notice tone="warn" icon={History} title={title} isOneLine>
        {whole}
      </Notice>
    );
  }
  if (past?.range === 'stopped') {
    const resume = <Button onClick={() => engine.searchHistory('search')}>Load the rest</Button>;
    return (
      <Notice
        tone="warn"
        icon={History}
        title="Only part of this range is loaded."
        actions={resume}
        isOneLine
      >
        {whole}
      </Notice>
    );
  }
  const { loading, fault = past?.fetching?.fault } = history ?? {};
  // Recent history takes only a moment, and is often all that the range needs.
  if (past?.range !== 'loading' || (!past.fetching && loading?.what !== 'range')) return null;
  const share = past.fetching ? past.fetching.share : loading && loading.done / (loading.total || 1);
  const actions = (
    <>
      <progress aria-label="Range loaded" value={share} />
      <Button onClick={() => engine.cancelLoading()}>Stop</Button>
    </>
  );
  return (
    <Notice tone="accent" icon={History} title="Loading this range." actions={actions} isOneLine>
      {whole}
      {fault && `${fault.cause}; retrying.`}
    </Notice>
  );
}
