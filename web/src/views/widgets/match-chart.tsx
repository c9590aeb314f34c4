import type { ReactNode } from 'react';
import { queryIn } from '../../engine/query/parse.ts';
import type { Query } from '../../engine/query/tree.ts';
import { allOf, clausesOf, term } from '../../engine/query/tree.ts';
import { count, duration, plural } from '../../lib/words.ts';
import { type Series, TimeChart } from '../../ui/time-chart.tsx';

interface MatchChartProps {
  title: string;
  noun: string;
  series: (Series & { untimed: number; wild: number }) | undefined;
  /** Gets the terms for the stretch that was picked. */
  onNarrow(stretch: Query): void;
}

const NOTHING = { start: 0, step: 1000, buckets: [], untimed: 0, wild: 0 };
const isEdge = (clause: Query | undefined, operator: RegExp): boolean =>
  clause?.kind === 'term' && clause.field === 'time' && operator.test(clause.value);

/** The address's query, with this stretch of time in place of the one that was last picked. */
export function withStretch(q: string, stretch: Query): Query {
  const clauses = clausesOf(queryIn(q));
  const hasStretch = isEdge(clauses.at(-2), /^>=/) && isEdge(clauses.at(-1), /^<\d/);
  return allOf(...(hasStretch ? clauses.slice(0, -2) : clauses), stretch);
}

const timeTerm = (operator: string, time: number): Query =>
  term('time', operator + new Date(time).toISOString().replace('.000', ''));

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
      onBrush={(from, to) => onNarrow(allOf(timeTerm('>=', from), timeTerm('<', to)))}
    />
  );
}
