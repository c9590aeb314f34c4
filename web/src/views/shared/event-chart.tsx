import { memo, type ReactNode } from 'react';
import { count, duration, plural } from '../../cellos/words.ts';
import { TimeChart } from '../../ui/time-chart.tsx';
import { useAnswer } from './use-answer.ts';

const NOTHING = { start: 0, step: 1000, buckets: [], untimed: 0, wild: 0 };

function timeTerm(operator: string, time: number): string {
  return `time:${operator}${new Date(time).toISOString().replace('.000', '')}`;
}

/** The matches over time. `onNarrow` gets the terms for the stretch that was picked. */
export const EventChart = memo(function EventChart({
  q,
  onNarrow,
}: {
  q: string;
  onNarrow(terms: string): void;
}): ReactNode {
  const { data } = useAnswer('histogram', { q }, { isAmbient: true });
  const series = !data || data.problem ? NOTHING : data;
  const untimed = series.untimed > 0 ? `; ${count(series.untimed)} with no time left out` : '';
  const wild = series.wild > 0 ? `; ${count(series.wild)} with a time far from the rest left out` : '';
  return (
    <TimeChart
      series={series}
      caption={
        series.buckets.length > 0
          ? `Events per ${duration(series.step)}, failures in red${untimed}${wild}. Drag to narrow.`
          : 'No times to chart'
      }
      describe={(bar) => `${plural(bar.count, 'event')}, ${plural(bar.failures, 'failure')}`}
      onBrush={(from, to) => onNarrow(`${timeTerm('>=', from)} ${timeTerm('<', to)}`)}
    />
  );
});
