import { memo, type ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import type { Query } from '../../engine/query/tree.ts';
import { MatchChart } from './match-chart.tsx';

export const RunChart = memo(function RunChart({
  q,
  onNarrow,
}: {
  q: string;
  onNarrow(stretch: Query): void;
}): ReactNode {
  const { data } = useAnswer('runHistogram', { q }, { isBackground: true });
  return <MatchChart title="Runs" noun="run" series={data?.problem ? undefined : data} onNarrow={onNarrow} />;
});
