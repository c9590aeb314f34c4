import type { ReactNode } from 'react';
import type { Answered } from '../../client/use-answer.ts';
import type { ListName } from '../../engine/answers/events/keys.ts';
import type { Rows } from '../../engine/answers/ordered-list.ts';
import type { Column } from '../../ui/columns.ts';
import { Empty, View } from '../../ui/layout.tsx';
import { Table, type TableProps } from '../../ui/table.tsx';
import { FilterBox } from './filter-box.tsx';
import { HistoryBar } from './history-bar.tsx';
import { ListCount } from './list-count.tsx';
import { NoMatch } from './no-match.tsx';
import { type ListState, pageOf } from './use-list.ts';

type RowProps<Row> = Pick<TableProps<Row, never>, 'namesOf' | 'keyOf' | 'stateOf' | 'onOpen'>;

interface ListViewProps<Row, Key extends string> extends RowProps<Row> {
  title: string;
  /** The table's name, if it is not the title. */
  label?: string;
  /** What one row is. */
  noun: string;
  /** The list whose terms the filter takes. */
  terms: ListName;
  list: ListState<Key> & Answered<Rows<Row> & { isPartial?: boolean }>;
  /** How many match now, where a pinned list keeps rows that no longer do. */
  matches?: number;
  columns: readonly Column<Row, Key>[];
  /** Shown when there are no rows, and no filter. */
  empty: ReactNode;
  /** Before the filter. */
  tabs?: ReactNode;
  /** After the filter. */
  tools?: ReactNode;
  /** Beside the count, below the rows. */
  remark?: ReactNode;
  /** Above the rows. */
  children?: ReactNode;
}

/** A view that is one list, with its filter and its count. */
export function ListView<Row, Key extends string>(props: ListViewProps<Row, Key>): ReactNode {
  const { title, noun, terms, list, empty, tabs, tools, remark, matches, children, ...table } = props;
  const { answer, problem, isBehind } = list;
  const { q, isPinned } = list.question;
  const isPartial = answer?.isPartial;
  const head = (
    <>
      {tabs}
      <FilterBox list={terms} problem={problem} />
      {tools}
    </>
  );
  const absence = q ? <NoMatch list={terms} noun={`${noun}s`} problem={problem} /> : empty;
  return (
    <View title={title} tools={head}>
      {children}
      <Table
        label={title}
        {...table}
        {...list.table}
        page={pageOf(list)}
        empty={isPartial ? <Empty title="Searching…" /> : absence}
      />
      <HistoryBar>
        <ListCount
          total={matches ?? answer?.total}
          noun={noun}
          isPartial={isPartial}
          isBehind={isBehind}
          isPinned={isPinned}
        />
        {remark && <span className="muted">{remark}</span>}
      </HistoryBar>
    </View>
  );
}
