import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { engine } from '../client/engine.ts';
import { LIMITS } from '../engine/log/limits.ts';
import type { Status } from '../engine/status.ts';
import { count } from '../lib/words.ts';
import { Button } from '../ui/controls.tsx';
import { Notice } from '../ui/layout.tsx';
import { Time } from '../ui/time.tsx';

const TITLES = {
  loading: 'Loading this range.',
  stopped: 'Only part of this range is loaded.',
  cut: `This range does not fit the ${count(LIMITS.events)} events that the page can load.`,
};

/** Says how much of the address's time range is loaded, unless all of it is. */
export function RangeBanner({ status: { past, history, first } }: { status: Status }): ReactNode {
  const from = past?.shown?.first ?? (past?.fetching ? undefined : first);
  const { loading, fault = past?.fetching?.fault } = history ?? {};
  const isLoading = past?.range === 'loading';
  // Recent history takes only a moment, and is often all that the range needs.
  if (!past?.range || (isLoading && !past.fetching && loading?.what !== 'range')) return null;
  const share = past.fetching ? past.fetching.share : loading && loading.done / (loading.total || 1);
  const actions = (
    <>
      {isLoading && <progress aria-label="Range loaded" value={share} />}
      {isLoading && <Button onClick={() => engine.cancelLoading()}>Stop</Button>}
      {past.range === 'stopped' && (
        <Button onClick={() => engine.searchHistory('search')}>Load the rest</Button>
      )}
    </>
  );
  return (
    <Notice
      tone={isLoading ? 'accent' : 'warn'}
      icon={History}
      title={TITLES[past.range]}
      actions={actions}
      isOneLine
    >
      {from && (
        <>
          It is whole from <Time value={from.time} />.{' '}
        </>
      )}
      {isLoading && fault && `${fault.cause}; retrying.`}
    </Notice>
  );
}
