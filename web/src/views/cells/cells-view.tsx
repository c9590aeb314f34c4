import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import { goTo } from '../../client/address.ts';
import { cellPath } from '../../client/paths.ts';
import { useStatus } from '../../client/status.ts';
import type { CellSortKey, CellsAnswer } from '../../engine/answers/cells/cells.ts';
import { plural } from '../../lib/words.ts';
import { type Column, figureColumn, timeColumn } from '../../ui/columns.ts';
import { CopyButton, Tag } from '../../ui/controls.tsx';
import { tookWords } from '../../ui/time.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { GettingStarted } from '../widgets/getting-started.tsx';
import { CellLink, FormationLink, JobLink } from '../widgets/links.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { Result, resultText } from '../widgets/result.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { STATE_COLUMN } from '../widgets/state-badge.tsx';
import { StateFilters } from '../widgets/state-filters.tsx';
import { useAnsweredList } from '../widgets/use-list.ts';

const FROM_LIST = 'from the server’s list';

const COLUMNS: readonly Column<CellsAnswer['rows'][number], CellSortKey>[] = [
  STATE_COLUMN,
  {
    name: 'Cell',
    sortKey: 'name',
    hasParts: true,
    render: ({ id, job }) => (
      <>
        {' '}
        {job && <JobLink name={job} className="mono clipped leading" />}
        {job && ' '}
        <CellLink id={id} className={job ? 'mono clipped muted' : 'mono clipped'} />{' '}
        <CopyButton className="on-hover" text={id} what="id" />
      </>
    ),
  },
  {
    name: 'Result',
    textOf: (cell) => resultText(cell) + (cell.seq === undefined ? ` ${FROM_LIST}` : ''),
    hint: 'Of its latest run',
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
    hasParts: true,
    flex: '0 0 140px',
    needs: 'medium',
    hint: 'Its last 20 runs, the newest on the right',
    render: ({ recent }) => <RunStrip strip={recent} slots={20} />,
  },
  {
    name: 'Formation, by name',
    flex: '0 0 124px',
    hasParts: true,
    needs: 'medium',
    sortKey: 'formation',
    render({ formations }) {
      const formation = formations.at(-1);
      return (
        <>
          {formation && <FormationLink {...formation} className="mono clipped muted" />}
          {formations.length > 1 && <span className="muted">+{formations.length - 1}</span>}
        </>
      );
    },
  },
  {
    name: 'Who',
    textOf: ({ actor }) => actor?.label,
    needs: 'wide',
    render: ({ actor }) => actor && <ActorLabel actor={actor} />,
  },
  timeColumn('Started', ({ startedAt }) => startedAt, { sortKey: 'started', needs: 'medium' }),
  figureColumn('Ran for', ({ took }) => tookWords(took), { sortKey: 'took', needs: 'medium' }),
];

export function CellsView(): ReactNode {
  const list = useAnsweredList('cells', ['state', 'name', 'formation', 'started', 'took']);
  const dropped = useStatus((status) => status.droppedCells);
  const { counts, hasFormations, hasActors, hasReruns } = list.answer ?? {};
  const columns = COLUMNS.filter(
    ({ name }) =>
      (hasFormations || !name.startsWith('Formation')) &&
      (hasActors || name !== 'Who') &&
      (hasReruns || name !== 'Recent runs'),
  );
  return (
    <ListView
      title="Cells"
      noun="cell"
      terms="cells"
      list={list}
      columns={columns}
      namesOf={({ id, job }) => [id, job]}
      keyOf={({ id }) => id}
      onOpen={({ id }) => goTo(cellPath(id))}
      remark={dropped > 0 && `${plural(dropped, 'older cell')} no longer loaded.`}
      empty={<GettingStarted title="No cells" />}
    >
      <StateFilters states={CELL_STATES} counts={counts} />
    </ListView>
  );
}
