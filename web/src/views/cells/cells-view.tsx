import { type ReactNode, useMemo } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { goTo } from '../../client/address.ts';
import { cellPath } from '../../client/paths.ts';
import { useStatus } from '../../client/status.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { CellSortKey, CellsAnswer } from '../../engine/answers/cells/cells.ts';
import { duration, plural } from '../../lib/words.ts';
import { CopyButton, Tag } from '../../ui/controls.tsx';
import { View } from '../../ui/layout.tsx';
import { WhenPointed } from '../../ui/pointed.tsx';
import { type Column, Table } from '../../ui/table.tsx';
import { Time } from '../../ui/time.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { CellLink, FormationLink, JobLink } from '../widgets/links.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { Result, resultText } from '../widgets/result.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';
import { StateFilters } from '../widgets/state-filters.tsx';
import { pageOf, useList } from '../widgets/use-list.ts';

const FROM_LIST = 'from the server’s list';

const COLUMNS: readonly Column<CellsAnswer['rows'][number], CellSortKey>[] = [
  {
    name: 'State',
    flex: '0 0 92px',
    sortKey: 'state',
    className: 'table-text',
    render: ({ state }) => <StateBadge state={state} />,
  },
  {
    name: 'Cell',
    sortKey: 'name',
    render: ({ id, job }) => (
      <>
        {' '}
        {job && <JobLink name={job} className="mono clipped leading" tabIndex={-1} />}
        {job && ' '}
        <CellLink id={id} className={job ? 'mono clipped muted' : 'mono clipped'} tabIndex={-1} />{' '}
        <WhenPointed>
          <CopyButton tabIndex={-1} text={id} what="id" />
        </WhenPointed>
      </>
    ),
  },
  {
    name: 'Result',
    textOf: (cell) => resultText(cell) + (cell.seq === undefined ? ` ${FROM_LIST}` : ''),
    hint: 'Of its latest run',
    className: 'table-text',
    render: (cell) => (
      <>
        <Result of={cell} />
        {cell.seq === undefined && cell.state !== 'unknown' && (
          <Tag title="No event of it is loaded. The server lists a cell’s first run only.">{FROM_LIST}</Tag>
        )}
      </>
    ),
  },
  {
    name: 'Recent runs',
    flex: '0 0 140px',
    needs: 'medium',
    hint: 'Its last 20 runs, the newest on the right',
    render: ({ recent }) => <RunStrip strip={recent} slots={20} />,
  },
  {
    name: 'Formation, by name',
    flex: '0 0 124px',
    needs: 'medium',
    sortKey: 'formation',
    render({ formations }) {
      const formation = formations.at(-1);
      return (
        <>
          {formation && <FormationLink {...formation} className="mono clipped muted" tabIndex={-1} />}
          {formations.length > 1 && <span className="muted">+{formations.length - 1}</span>}
        </>
      );
    },
  },
  {
    name: 'Who',
    textOf: ({ actor }) => actor?.label,
    needs: 'wide',
    className: 'table-text',
    render: ({ actor }) => actor && <ActorLabel actor={actor} />,
  },
  {
    name: 'Started',
    timeOf: ({ startedAt }) => startedAt,
    needs: 'medium',
    isAtEnd: true,
    sortKey: 'started',
    className: 'table-text muted',
    render: ({ startedAt }) => startedAt !== undefined && <Time value={startedAt} />,
  },
  {
    name: 'Ran for',
    flex: '0 0 80px',
    needs: 'medium',
    isAtEnd: true,
    sortKey: 'took',
    className: 'table-text muted',
    render: ({ took }) => took !== undefined && duration(took),
  },
];

const NO_ANSWER: Partial<CellsAnswer> = {};

export function CellsView(): ReactNode {
  const { question, table } = useList<CellSortKey>(['state', 'name', 'formation', 'started', 'took']);
  const { data, isPlaceholderData } = useAnswer('cells', question);
  const dropped = useStatus((status) => status.droppedCells);
  const page = pageOf(data);
  const { counts, hasFormations, hasActors, hasReruns } = data?.problem ? NO_ANSWER : (data ?? NO_ANSWER);
  const columns = useMemo(
    () =>
      COLUMNS.filter(
        ({ name }) =>
          (hasFormations || !name.startsWith('Formation')) &&
          (hasActors || name !== 'Who') &&
          (hasReruns || name !== 'Recent runs'),
      ),
    [hasFormations, hasActors, hasReruns],
  );
  const tools = (
    <>
      <FilterBox list="cells" problem={data?.problem} />
      {dropped > 0 && <span className="muted">{plural(dropped, 'older cell')} no longer loaded</span>}
      <ListCount
        total={page?.total}
        noun="cell"
        isPinned={question.isPinned}
        isFinal={!isPlaceholderData && !data?.problem}
      />
    </>
  );
  return (
    <View title="Cells" tools={tools}>
      <StateFilters states={CELL_STATES} counts={counts} />
      <Table
        {...table}
        label="Cells"
        columns={columns}
        page={page}
        namesOf={({ id, job }) => [id, job]}
        keyOf={({ id }) => id}
        onOpen={({ id }) => goTo(cellPath(id))}
        empty={
          question.q ? (
            <NoMatch list="cells" noun="cells" problem={data?.problem} />
          ) : (
            <GettingStarted title="No cells" />
          )
        }
      />
    </View>
  );
}
