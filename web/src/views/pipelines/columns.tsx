import type { ReactNode } from 'react';
import { projectOf } from '../../cellos/runs/project.ts';
import type { PipelineRow, PipelineSortKey } from '../../engine/answers/pipelines/pipelines.ts';
import { projectQuery } from '../../engine/query/ci-terms.ts';
import { named, type Query } from '../../engine/query/tree.ts';
import { count, duration, shortCommit, totalDuration } from '../../lib/words.ts';
import { type Column, figure, figureColumn, timeColumn } from '../../ui/columns.ts';
import { To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { STATE_COLUMN } from '../widgets/state-badge.tsx';

type PipelineColumn = Column<PipelineRow, PipelineSortKey>;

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
        <To path="/pipelines" params={{ q: queryOf(row) }} title={text}>
          {text}
        </To>
      )
    );
  };
  return { name, sortKey, textOf, render };
}

const failedWords = ({ failedJobs, jobCount }: PipelineRow): string =>
  failedJobs.length === 0 ? '' : `${count(failedJobs.length)} of ${count(jobCount)}`;

/** While a job has no result, a time covers only the runs that ended. */
function timeWords(ms: number | undefined, { noResultCount }: PipelineRow, words = duration): string {
  return ms === undefined ? '' : `${noResultCount > 0 ? '≥ ' : ''}${words(ms)}`;
}

export const COLUMNS: readonly PipelineColumn[] = [
  { ...STATE_COLUMN, hint: 'As far as its runs show. CellOS does not say when a pipeline is over.' },
  {
    name: 'Pipeline',
    sortKey: 'pipeline',
    textOf: ({ stated }) => stated.pipeline,
    render: ({ stated }) => <PipelineLink path="/timeline" of={stated} className="mono" />,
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
    className: 'muted',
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
  figureColumn('Retried', (row) => figure(row.retriedCount), {
    sortKey: 'retried',
    hint: 'Jobs that ran again',
  }),
  figureColumn('No result', (row) => figure(row.noResultCount), {
    sortKey: 'no-result',
    hint: 'Jobs that are running, were cancelled or lost their end',
  }),
  timeColumn('Started', ({ startedAt }) => startedAt, { sortKey: 'started' }),
  figureColumn('Duration', (row) => timeWords(row.took, row), {
    sortKey: 'duration',
    hint: 'From its first start to its last end',
  }),
  figureColumn('Machine time', (row) => timeWords(row.machineMs, row, totalDuration), {
    sortKey: 'machine',
    hint: 'The durations of its runs, added up',
  }),
];
