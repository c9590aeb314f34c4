import { memo, type ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import type { Query } from '../../engine/query/tree.ts';
import { MatchChart } from './match-chart.tsx';

/** The matching events over time. `onNarrow` gets the terms for the stretch that was picked. */
export const EventChart = memo(function EventChart({
  q,
  onNarrow,
}: {
  q: string;
  onNarrow(stretch: Query): void;
}): ReactNode {
  const { data } = useAnswer('histogram', { q }, { isBackground: true });
  return (
    <MatchChart title="Events" noun="event" series={data?.problem ? undefined : data} onNarrow={onNarrow} />
  );
});
