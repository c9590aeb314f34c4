import { type ReactNode, useState } from 'react';
import type { Breakdown } from '../../engine/answers/breakdown/breakdown.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { count, shareWords } from '../../lib/words.ts';
import { percent } from '../../ui/bars.tsx';
import { visible } from '../../ui/text.ts';
import { usePinnedOrder } from '../overview/use-pinned-order.ts';
import { useQ } from '../widgets/filter-box.tsx';
import { ValueButtons } from './value-buttons.tsx';
import { valueWords } from './words.ts';

export function ValueTable({ of: { list, rows, total, counted } }: { of: Breakdown }): ReactNode {
  const q = narrowedBy(useQ(), counted);
  const [isPointedAt, setPointedAt] = useState(false);
  // A masked value has no term and may read like another, so its index is its key.
  const keyed = rows.map((row, index) => ({ ...row, key: row.term ? printQuery(row.term) : String(index) }));
  const shown = usePinnedOrder(keyed, keyed, isPointedAt);
  const most = rows[0]?.count ?? 1;
  return (
    <table
      className="value-table figures"
      aria-label="Breakdown"
      onPointerEnter={() => setPointedAt(true)}
      onPointerLeave={() => setPointedAt(false)}
    >
      <thead>
        <tr>
          <th scope="col">Value</th>
          <th scope="col">{list === 'runs' ? 'Runs' : 'Events'}</th>
          <th scope="col" className="value-share">
            Share
          </th>
          <th scope="col">Failed</th>
          <th scope="col">
            <span className="unseen">Filter</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {shown.map((row) => (
          <tr key={row.key}>
            <td className="mono clipped" title={visible(row.text)}>
              {visible(valueWords(row.text))}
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
            <td>
              <ValueButtons q={q} value={row} count={row.count} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
