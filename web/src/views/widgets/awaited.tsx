import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStatus, useWholeStatus } from '../../client/status.ts';
import { isAtHand } from '../../engine/status.ts';
import { Empty } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';

/** Whether the event has yet to be fetched from the server. */
export function useIsAwaited(seq: number | undefined): boolean {
  return useStatus((status) => seq !== undefined && !isAtHand(seq, status));
}

export function FetchProgress(): ReactNode {
  const { past, history } = useWholeStatus();
  const fault = past?.fetching ? past.fetching.fault : history?.fault;
  if (fault) return <span role="alert">{visible(fault.cause)}. The console keeps trying.</span>;
  return <progress aria-label="Old events fetched" value={past?.fetching?.share} />;
}

/** Stands in for a view whose events are on their way. */
export function Awaited({ what }: { what: string }): ReactNode {
  return (
    <Empty tone="accent" icon={History} title={`Fetching ${what} from the server…`}>
      <FetchProgress />
    </Empty>
  );
}
