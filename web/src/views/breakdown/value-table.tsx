import { ArrowDown, ArrowUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { setParams, useParam } from '../../client/address.ts';
import type { Breakdown, BreakdownSortKey } from '../../engine/answers/breakdown/breakdown.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { count, duration, shareWords, totalDuration } from '../../lib/words.ts';
import { percent } from '../../ui/bars.tsx';
import { Name, Siblings } from '../../ui/name.tsx';
import { visible } from '../../ui/text.ts';
import { usePinnedOrder } from '../overview/use-pinned-order.ts';
import { useQ } from '../widgets/filter-box.tsx';
import { ValueButtons } from './value-buttons.tsx';
import { valueWords } from './words.ts';

const TIMES = [
  {
    key: 'total',
    name: 'Total time',
    hint: 'Of the runs that ended',
    field: 'totalMs',
    words: totalDuration,
  },
  {
    key: 'median',
    name: 'Median',
    hint: 'Half of the runs took no longer',
    field: 'medianMs',
    words: duration,
  },
  { key: 'p95', name: 'p95', hint: '95% of the runs took no longer', field: 'p95Ms', words: duration },
] as const;

const SORT_KEYS: readonly BreakdownSortKey[] = ['count', 'value', 'failed', ...TIMES.map(({ key }) => key)];

/** From `?bysort=`, since `?sort=` belongs to the list below. */
export function useValueOrder(): Breakdown['order'] {
  const text = useParam('bysort') ?? '';
  const key = SORT_KEYS.find((known) => known === text.replace(/^-/, ''));
  return key && { key, isReversed: text.startsWith('-') };
}

function Heading({
  name,
  sortKey,
  hint,
}: {
  name: string;
  sortKey: BreakdownSortKey;
  hint?: string;
}): ReactNode {
  const { key, isReversed } = useValueOrder() ?? { key: 'count', isReversed: false };
  const isSorted = key === sortKey;
  const direction = (sortKey === 'value') === isReversed ? 'descending' : 'ascending';
  const next = isSorted && !isReversed ? `-${sortKey}` : sortKey;
  return (
    <th scope="col" title={hint} aria-sort={isSorted ? direction : undefined}>
      <button
        type="button"
        className="value-sort"
        onClick={() => setParams({ bysort: next === 'count' ? undefined : next }, { replace: true })}
      >
        {name}
        {isSorted && (direction === 'ascending' ? <ArrowUp /> : <ArrowDown />)}
      </button>
    </th>
  );
}

export function ValueTable({ of: { list, rows, total, counted } }: { of: Breakdown }): ReactNode {
  const q = narrowedBy(useQ(), counted);
  const [isPointedAt, setPointedAt] = useState(false);
  // A masked value has no term and may read like another, so its index is its key.
  const keyed = rows.map((row, index) => ({ ...row, key: row.term ? printQuery(row.term) : String(index) }));
  const shown = usePinnedOrder(keyed, keyed, isPointedAt);
  const most = Math.max(...rows.map((row) => row.count));
  const names = rows.map(({ text }) => visible(valueWords(text)));
  const times = list === 'runs' ? TIMES : [];
  return (
    <table
      className="value-table figures"
      aria-label="Breakdown"
      data-list={list}
      onPointerEnter={() => setPointedAt(true)}
      onPointerLeave={() => setPointedAt(false)}
    >
      <thead>
        <tr>
          <Heading name="Value" sortKey="value" />
          <Heading name={list === 'runs' ? 'Runs' : 'Events'} sortKey="count" />
          <th scope="col" className="value-share">
            Share
          </th>
          <Heading name="Failed" sortKey="failed" />
          {times.map(({ name, key, hint }) => (
            <Heading key={key} name={name} sortKey={key} hint={hint} />
          ))}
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
              <span className="value-bar">
                <span style={{ width: percent(row.count / most) }} />
                {row.failed > 0 && <span data-failed style={{ width: percent(row.failed / most) }} />}
              </span>
              {shareWords(row.count, total)}
            </td>
            <td
              className={row.failed > 0 ? 'toned' : 'muted'}
              data-tone="bad"
              title={`${count(row.failed)} of ${count(row.decided)}${list === 'runs' ? ' with a result' : ''}`}
            >
              {row.decided > 0 && shareWords(row.failed, row.decided)}
            </td>
            {times.map(({ key, field, words }) => (
              <td key={key}>{row[field] !== undefined && words(row[field])}</td>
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
