import type { CSSProperties, ReactNode } from 'react';
import { goTo } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { printQuery } from '../../engine/query/print.ts';
import type { Query } from '../../engine/query/tree.ts';
import type { Column } from '../../ui/columns.ts';
import { useKeptForBack } from '../../ui/kept-for-back.ts';
import { Card } from '../../ui/layout.tsx';
import { useListWindow } from '../../ui/list-window.ts';
import type { Order } from '../../ui/sort-heading.tsx';
import { Table } from '../../ui/table.tsx';
import { columnsOf, defaultColumns, type ListedRun } from '../runs/columns.tsx';
import { To } from '../widgets/links.tsx';
import { pageOf } from '../widgets/use-list.ts';

/** Without the cell's name, a narrow list has room for when each run was. */
const withTimeAtAnyWidth = (column: Column<ListedRun>): Column<ListedRun> =>
  column.sortKey === 'started' ? { ...column, needs: undefined } : column;

/** The address's filter and order are those of the events below, so this list keeps its order to itself. */
export function RunsCard({ q, cell, total }: { q: Query; cell?: string; total: number }): ReactNode {
  const [order, setOrder] = useKeptForBack<Order<string>>('order of runs', () => ({
    key: 'started',
    isReversed: false,
  }));
  const window = useListWindow(`runs ${order.key} ${order.isReversed}`);
  const result = useAnswer('runs', {
    q: cell === undefined ? printQuery(q) : '',
    cell,
    sort: order,
    paths: [],
    isPinned: window.isEngaged,
    ...window.slice,
  });
  const usual = defaultColumns(result.answer?.usualColumns);
  const keys = usual.filter((key) => key !== 'job' && (key !== 'cell' || cell === undefined));
  const all = (
    <To path="/runs" params={{ q }} data-count={total} className="link push">
      Filter and export
    </To>
  );
  return (
    <Card title="Runs" tools={all} isFlush>
      <div className="cell-runs" style={{ '--rows': total } as CSSProperties}>
        <Table
          label="Runs"
          window={window}
          order={order}
          onOrder={setOrder}
          columns={columnsOf(keys).map(withTimeAtAnyWidth)}
          page={pageOf(result)}
          keyOf={({ firstSeq }) => firstSeq}
          stateOf={({ state }) => state}
          onOpen={({ firstSeq }) => goTo(runPath(firstSeq))}
          empty={null}
        />
      </div>
    </Card>
  );
}
