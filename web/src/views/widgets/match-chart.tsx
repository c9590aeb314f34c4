import type { ReactNode } from 'react';
import { withTerm } from '../../engine/query/syntax.ts';
import { count, duration, plural } from '../../lib/words.ts';
import { type Series, TimeChart } from '../../ui/time-chart.tsx';

interface MatchChartProps {
  title: string;
  noun: string;
  series: (Series & { untimed: number; wild: number }) | undefined;
  /** Gets the terms for the stretch that was picked. */
  onNarrow(terms: string): void;
}

const NOTHING = { start: 0, step: 1000, buckets: [], untimed: 0, wild: 0 };
const STRETCH = /(?:^|\s)time:>=\S+ time:<\S+$/;

/** The query with this stretch of time in place of the one that was last picked. */
export const withStretch = (q: string, terms: string): string => withTerm(q.replace(STRETCH, ''), terms);

function timeTerm(operator: string, time: number): string {
  return `time:${operator}${new Date(time).toISOString().replace('.000', '')}`;
}

/** A filter's matches over time. */
export function MatchChart({ title, noun, series = NOTHING, onNarrow }: MatchChartProps): ReactNode {
  const untimed = series.untimed > 0 ? `; ${count(series.untimed)} with no time left out` : '';
  const wild = series.wild > 0 ? `; ${count(series.wild)} with a time far from the rest left out` : '';
  const caption =
    series.buckets.length > 0
      ? `${title} per ${duration(series.step)}, failures in red${untimed}${wild}. Drag to narrow.`
      : 'No times to chart';
  return (
    <TimeChart
      series={series}
      caption={series === NOTHING ? `${title} over time` : caption}
      describe={(bar) => `${plural(bar.count, noun)}, ${plural(bar.failures, 'failure')}`}
      onBrush={(from, to) => onNarrow(`${timeTerm('>=', from)} ${timeTerm('<', to)}`)}
    />
  );
}
