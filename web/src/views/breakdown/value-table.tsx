import type { ReactNode } from 'react';
import type { Breakdown, BreakdownSortKey } from '../../engine/answers/breakdown/breakdown.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { count, shareWords, totalDuration } from '../../lib/words.ts';
import { type Column, figureColumn } from '../../ui/columns.ts';
import { Meter } from '../../ui/meter.tsx';
import { Name, Siblings } from '../../ui/name.tsx';
import { SortHeading, type Sorting } from '../../ui/sort-heading.tsx';
import { visible } from '../../ui/text.ts';
import { tookWords } from '../../ui/time.tsx';
import { usePinnedOrder } from '../../ui/use-pinned-order.ts';
import { useQ } from '../widgets/filter-box.tsx';
import { useSorting } from '../widgets/use-list.ts';
import { ValueButtons } from './value-buttons.tsx';
import { valueWords } from './words.ts';

type ValueColumn = Column<Breakdown['rows'][number], BreakdownSortKey>;

const TIMES: readonly ValueColumn[] = [
  figureColumn('Total time', ({ totalMs }) => (totalMs === undefined ? '' : totalDuration(totalMs)), {
    sortKey: 'total',
    hint: 'Of the runs that ended',
  }),
  figureColumn('Median', ({ medianMs }) => tookWords(medianMs), {
    sortKey: 'median',
    hint: 'Half of the runs took no longer',
  }),
  figureColumn('p95', ({ p95Ms }) => tookWords(p95Ms), {
    sortKey: 'p95',
    hint: '95% of the runs took no longer',
  }),
];

/** From `?bysort=`, since `?sort=` belongs to the list below. */
export const useValueSorting = (): Sorting<BreakdownSortKey> =>
  useSorting('bysort', ['count', 'value', 'failed', 'total', 'median', 'p95']);

export function ValueTable({ of: { list, rows, total, counted } }: { of: Breakdown }): ReactNode {
  const q = narrowedBy(useQ(), counted);

  // A masked value has no term and may read like another, so its index is its key.
  const keyed = rows.map((row, index) => ({ ...row, key: row.term ? printQuery(row.term) : String(index) }));
  const [shown, pointing] = usePinnedOrder(keyed);
  const most = Math.max(...rows.map((row) => row.count));
  const names = rows.map(({ text }) => visible(valueWords(text)));
  const times = list === 'runs' ? TIMES : [];
  const sorting = useValueSorting();
  const heading = (column: ValueColumn): ReactNode => (
    <SortHeading key={column.name} as="th" column={column} {...sorting} />
  );
  return (
    <table className="value-table tally fixed" aria-label="Breakdown" data-list={list} {...pointing}>
      <thead>
        <tr>
          {heading({ name: 'Value', sortKey: 'value' })}
          {heading({ name: list === 'runs' ? 'Runs' : 'Events', sortKey: 'count', isAtEnd: true })}
          <th scope="col" className="value-share">
            Share
          </th>
          {heading({ name: 'Failed', sortKey: 'failed', isAtEnd: true })}
          {times.map(heading)}
          <th scope="col">
            <span className="unseen">Filter</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {shown.map((row) => (
          <tr key={row.key}>
            <td className="mono clipped" title={visible(row.text)}>
              <Siblings value={names}>
                <Name text={visible(valueWords(row.text))} />
              </Siblings>
            </td>
            <td>{count(row.count)}</td>
            <td className="value-share muted">
              <span className="row">
                <Meter bars={[{ share: row.count / most }, { share: row.failed / most, tone: 'bad' }]} />
                <span className="push">{shareWords(row.count, total)}</span>
              </span>
            </td>
            <td
              className={row.failed > 0 ? 'toned' : 'muted'}
              data-tone="bad"
              title={`${count(row.failed)} of ${count(row.decided)}${list === 'runs' ? ' with a result' : ''}`}
            >
              {row.decided > 0 && shareWords(row.failed, row.decided)}
            </td>
            {times.map(({ name, textOf }) => (
              <td key={name}>{textOf?.(row)}</td>
            ))}
            <td>
              <ValueButtons q={q} value={row} count={row.count} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
