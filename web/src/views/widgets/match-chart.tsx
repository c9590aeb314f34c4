import { memo, type ReactNode } from 'react';
import { currentParam, goTo, setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { narrowedBy, queryIn } from '../../engine/query/parse.ts';
import { allOf, clausesOf, type Query, term } from '../../engine/query/tree.ts';
import { count, duration, plural } from '../../lib/words.ts';
import { type Bar, tallestOf } from '../../ui/bars.tsx';
import { Plot } from '../../ui/plot.tsx';
import { precisionOf, useTimeFormat } from '../../ui/time.tsx';

const LISTS = {
  events: { title: 'Events', noun: 'event', question: 'histogram' },
  runs: { title: 'Runs', noun: 'run', question: 'runHistogram' },
} as const;

interface MatchChartProps {
  list: keyof typeof LISTS;
  q: string;
  /** A picked stretch opens in the list's own view. Otherwise it narrows the address's filter. */
  leadsToList?: boolean;
}

const NOTHING = { start: 0, step: 1000, buckets: [], untimed: 0, wild: 0 };
const isEdge = (clause: Query | undefined, operator: RegExp): boolean =>
  clause?.kind === 'term' && clause.field === 'time' && operator.test(clause.value);

/** Puts this stretch of time in the address's filter, in place of the one that was last picked. */
function narrow(stretch: Query): void {
  const clauses = clausesOf(queryIn(currentParam('q') ?? ''));
  const hasStretch = isEdge(clauses.at(-2), /^>=/) && isEdge(clauses.at(-1), /^<\d/);
  setParams({ q: allOf(...(hasStretch ? clauses.slice(0, -2) : clauses), stretch) });
}

const timeTerm = (operator: string, time: number): Query =>
  term('time', operator + new Date(time).toISOString().replace('.000', ''));

/** A filter's matches over time. */
export const MatchChart = memo(function MatchChart({ list, q, leadsToList }: MatchChartProps): ReactNode {
  const { title, noun, question } = LISTS[list];
  const format = useTimeFormat();
  const series = useAnswer(question, { q }, { isBackground: true }).answer ?? NOTHING;
  const { start, step, buckets } = series;
  const untimed = series.untimed > 0 ? `; ${count(series.untimed)} with no time left out` : '';
  const wild = series.wild > 0 ? `; ${count(series.wild)} with a time far from the rest left out` : '';
  const caption =
    buckets.length > 0
      ? `${title} per ${duration(step)}, failures in red${untimed}${wild}. Drag to narrow.`
      : 'No times to chart';
  const timeAt = (index: number): number => start + index * step;
  const label = (index: number): string => format.short(timeAt(index), precisionOf(step));
  const describe = (first: number, end: number): string => {
    const sum = (of: keyof Bar): number =>
      buckets.slice(first, end).reduce((total, bar) => total + bar[of], 0);
    return `${label(first)} to ${label(end)}: ${plural(sum('count'), noun)}, ${plural(sum('failures'), 'failure')}`;
  };
  const pick = (first: number, end: number): void => {
    const stretch = allOf(timeTerm('>=', timeAt(first)), timeTerm('<', timeAt(end)));
    if (leadsToList) goTo(`/${list}`, { q: narrowedBy(q, stretch) });
    else narrow(stretch);
  };
  return (
    <Plot
      bars={buckets}
      top={count(tallestOf(buckets))}
      caption={series === NOTHING ? `${title} over time` : caption}
      from={label(0)}
      to={label(buckets.length)}
      canDrag
      describe={describe}
      onPick={pick}
    />
  );
});
