import { memo, type ReactNode } from 'react';
import { setParams } from '../shared/address.ts';
import { MatchChart, withStretch } from '../shared/match-chart.tsx';
import { useAnswer } from '../shared/use-answer.ts';

export const RunChart = memo(function RunChart({ q }: { q: string }): ReactNode {
  const { data } = useAnswer('runHistogram', { q }, { isAmbient: true });
  return (
    <MatchChart
      title="Runs"
      noun="run"
      series={data?.problem ? undefined : data}
      onNarrow={(terms) => setParams({ q: withStretch(q, terms) })}
    />
  );
});
