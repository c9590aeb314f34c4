import type { ReactNode } from 'react';
import { projectOf } from '../../cellos/runs/project.ts';
import type { PipelineRow, PipelineSortKey } from '../../engine/answers/pipelines/pipelines.ts';
import { projectQuery } from '../../engine/query/ci-terms.ts';
import { named, type Query } from '../../engine/query/tree.ts';
import { count, duration, shortCommit, totalDuration } from '../../lib/words.ts';
import type { Column } from '../../ui/table.tsx';
import { Time } from '../../ui/time.tsx';
import { To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateBadge } from '../widgets/state-badge.tsx';

type PipelineColumn = Column<PipelineRow, PipelineSortKey>;

const TEXT = 'table-text muted';

/** A column whose text leads to the pipelines that share it. */
function sourceColumn(
  name: string,
  sortKey: PipelineSortKey,
  textOf: (row: PipelineRow) => string | undefined,
  queryOf: (row: PipelineRow) => Query,
): PipelineColumn {
  const render = (row: PipelineRow): ReactNode => {
    const text = shownText(textOf(row) ?? '');
    return (
      text && (
        <To path="/pipelines" params={{ q: queryOf(row) }} title={text} tabIndex={-1}>
          {text}
        </To>
      )
    );
  };
  return { name, sortKey, className: 'table-text', textOf, render };
}

const failedWords = ({ failedJobs, jobCount }: PipelineRow): string =>
  failedJobs.length === 0 ? '' : `${count(failedJobs.length)} of ${count(jobCount)}`;

/** While a job has no result, a time covers only the runs that ended. */
function timeWords(ms: number | undefined, { noResultCount }: PipelineRow, words = duration): string {
  return ms === undefined ? '' : `${noResultCount > 0 ? '≥ ' : ''}${words(ms)}`;
}

function figureColumn(
  name: string,
  sortKey: PipelineSortKey,
  hint: string,
  textOf: (pipeline: PipelineRow) => string,
): PipelineColumn {
  return { name, sortKey, hint, isAtEnd: true, className: TEXT, textOf, render: textOf };
}

export const COLUMNS: readonly PipelineColumn[] = [
  {
    name: 'State',
    sortKey: 'state',
    flex: '0 0 92px',
    className: 'table-text',
    hint: 'As far as its runs show. CellOS does not say when a pipeline is over.',
    render: ({ state }) => <StateBadge state={state} />,
  },
  {
    name: 'Pipeline',
    sortKey: 'pipeline',
    className: 'table-text',
    textOf: ({ stated }) => stated.pipeline,
    render: ({ stated }) => <PipelineLink path="/timeline" of={stated} className="mono" tabIndex={-1} />,
  },
  sourceColumn(
    'Project',
    'project',
    ({ project }) => project,
    ({ stated }) => projectQuery(projectOf(stated)),
  ),
  sourceColumn(
    'Branch',
    'branch',
    ({ source }) => source.branch,
    ({ source }) => named('branch', source.branch ?? ''),
  ),
  {
    ...sourceColumn(
      'Commit',
      'commit',
      ({ source }) => shortCommit(source.commit ?? ''),
      ({ source }) => named('commit', source.commit ?? ''),
    ),
    needs: 'wide',
  },
  {
    name: 'Failed jobs',
    sortKey: 'failed',
    isDescending: true,
    hint: 'Jobs whose last attempt failed',
    className: TEXT,
    textOf: (row) => `${failedWords(row)} ${row.failedJobs.join(' · ')}`,
    render: (row) => (
      <span title={row.failedJobs.map(shownText).join('\n')}>
        <span className="toned figures" data-tone="bad">
          {failedWords(row)}
        </span>{' '}
        {shownText(row.failedJobs.join(' · '))}
      </span>
    ),
  },
  figureColumn('Retried', 'retried', 'Jobs that ran again', ({ retriedCount }) =>
    retriedCount ? count(retriedCount) : '',
  ),
  figureColumn(
    'No result',
    'no-result',
    'Jobs that are running, were cancelled or lost their end',
    ({ noResultCount }) => (noResultCount ? count(noResultCount) : ''),
  ),
  {
    name: 'Started',
    sortKey: 'started',
    isAtEnd: true,
    className: TEXT,
    timeOf: ({ startedAt }) => startedAt,
    render: ({ startedAt }) => <Time value={startedAt} />,
  },
  figureColumn('Duration', 'duration', 'From its first start to its last end', (row) =>
    timeWords(row.took, row),
  ),
  figureColumn('Machine time', 'machine', 'The durations of its runs, added up', (row) =>
    timeWords(row.machineMs, row, totalDuration),
  ),
];
