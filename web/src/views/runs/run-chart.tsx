import { memo, type ReactNode } from 'react';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { MatchChart, withStretch } from '../widgets/match-chart.tsx';

export const RunChart = memo(function RunChart({ q }: { q: string }): ReactNode {
  const { data } = useAnswer('runHistogram', { q }, { isBackground: true });
  return (
    <MatchChart
      title="Runs"
      noun="run"
      series={data?.problem ? undefined : data}
      onNarrow={(terms) => setParams({ q: withStretch(q, terms) })}
    />
  );
});
