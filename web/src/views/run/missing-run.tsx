import { SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStatus } from '../../client/status.ts';
import type { NoRun } from '../../engine/answers/runs/detail.ts';
import { isStillLoading } from '../../engine/status.ts';
import { Empty } from '../../ui/layout.tsx';
import { Awaited, useIsAwaited } from '../widgets/awaited.tsx';
import { EventLink } from '../widgets/links.tsx';

/** Says why an event's `seq` leads to no run. */
export function MissingRun({ seq, missing }: NoRun & { seq: number }): ReactNode {
  const isLoading = useStatus(isStillLoading);
  if (useIsAwaited(seq)) return <Awaited what={`the run of event #${seq}`} />;
  const titles = {
    yet: `The run of event #${seq} had not begun by the moment shown`,
    event: `Event #${seq} is not loaded`,
    run: `Event #${seq} belongs to no loaded run`,
  };
  return (
    <Empty icon={SearchX} title={titles[missing]}>
      {missing === 'event' && isLoading && 'History is still loading.'}
      {missing === 'run' && (
        <EventLink seq={seq} className="button">
          Show the event
        </EventLink>
      )}
    </Empty>
  );
}
