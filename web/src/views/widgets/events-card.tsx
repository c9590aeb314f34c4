import type { ReactNode } from 'react';
import type { Scope } from '../../engine/query/asked.ts';
import { Card } from '../../ui/layout.tsx';
import { EventCount, EventTable } from './event-table.tsx';
import { FilterBox } from './filter-box.tsx';
import { useEventList } from './use-event-list.ts';

/** The events of one run, cell or formation, followed live. */
export function EventsCard({ scope }: { scope: Scope }): ReactNode {
  const list = useEventList(scope);
  const tools = (
    <>
      <FilterBox list="events" problem={list.problem} />
      <EventCount list={list} />
    </>
  );
  return (
    <Card title="Events" tools={tools} isFlush>
      <EventTable list={list} />
    </Card>
  );
}
