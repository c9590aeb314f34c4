import type { ReactNode } from 'react';
import { setParams } from '../../client/address.ts';
import type { Breakdown } from '../../engine/answers/breakdown/breakdown.ts';
import type { Spread } from '../../engine/answers/breakdown/spread.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { term } from '../../engine/query/tree.ts';
import { count, plural } from '../../lib/words.ts';
import { Bars } from '../../ui/bars.tsx';
import { useQ } from '../widgets/filter-box.tsx';
import { numberWords } from './words.ts';

/** A histogram of a field's numbers, and its percentiles. A click on a bar narrows the filter to it. */
export function SpreadChart({ of: { by, counted }, spread }: { of: Breakdown; spread: Spread }): ReactNode {
  const q = useQ();
  const { start, width, bins, hasTail, percentiles, others } = spread;
  const words = (number: number): string => numberWords(by, number);
  const tallest = Math.max(...bins.map((bin) => bin.count));
  const edgeAt = (index: number): number => start + index * width;
  return (
    <figure className="spread small figures" aria-label="Histogram">
      <dl className="row wrap">
        {Object.entries(percentiles).map(([name, number]) => (
          <div key={name} className="row">
            <dt className="muted">{name}</dt>
            <dd>{words(number)}</dd>
          </div>
        ))}
      </dl>
      <div className="chart-plot">
        {bins.map(({ count: size, failed, range }, index) => {
          if (!range) return <span key={edgeAt(index)} className="fill" />;
          const label = `${[...new Set(range.map(words))].join(' to ')}: ${count(size)}, of which ${count(failed)} failed`;
          return (
            <button
              key={edgeAt(index)}
              type="button"
              className="fill"
              data-count={size}
              title={label}
              aria-label={label}
              onClick={() => setParams({ q: narrowedBy(q, term(by, range.join('..')), counted) })}
            />
          );
        })}
        <Bars bars={bins.map((bin) => ({ count: bin.count, failures: bin.failed }))} />
      </div>
      <div className="chart-axis">
        <span>{words(start)}</span>
        <span className="clipped">
          Tallest {count(tallest)}, failures in red{others > 0 && `; ${plural(others, 'value')} not a number`}
        </span>
        <span>{hasTail ? `${words(edgeAt(bins.length - 1))} and over` : words(edgeAt(bins.length))}</span>
      </div>
    </figure>
  );
}
