import { type CSSProperties, type ReactNode, useMemo, useState } from 'react';
import { goTo } from '../../client/address.ts';
import { runPath } from '../../client/paths.ts';
import { useAnswer } from '../../client/use-answer.ts';
import { termFor } from '../../engine/query/syntax.ts';
import { Card } from '../../ui/layout.tsx';
import { useListWindow } from '../../ui/list-window.ts';
import { type Column, type Order, Table } from '../../ui/table.tsx';
import { columnsOf, defaultColumns, type ListedRun } from '../runs/columns.tsx';
import { To } from '../widgets/links.tsx';
import { pageOf } from '../widgets/use-list.ts';

/** Without the cell's name, a narrow list has room for when each run was. */
const withTimeAtAnyWidth = (column: Column<ListedRun>): Column<ListedRun> =>
  column.sortKey === 'started' ? { ...column, needs: undefined } : column;

/** The address's filter and order are those of the events below, so this list keeps its order to itself. */
export function CellRuns({ cell, total }: { cell: string; total: number }): ReactNode {
  const [order, setOrder] = useState<Order<string>>({ key: 'started', isReversed: false });
  const window = useListWindow(`runs ${order.key} ${order.isReversed}`);
  const { data } = useAnswer('runs', {
    q: '',
    cell,
    sort: order,
    paths: [],
    isPinned: window.isEngaged,
    ...window.slice,
  });
  const usual = String(defaultColumns(data?.problem ? undefined : data?.usualColumns));
  const columns = useMemo(
    () => columnsOf(usual.split(',').filter((key) => key !== 'cell')).map(withTimeAtAnyWidth),
    [usual],
  );
  const all = (
    <To path="/runs" params={{ q: termFor('cell', cell) }} className="link push">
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
          columns={columns}
          page={pageOf(data)}
          keyOf={({ firstSeq }) => firstSeq}
          onOpen={({ firstSeq }) => goTo(runPath(firstSeq))}
          empty={null}
        />
      </div>
    </Card>
  );
}
