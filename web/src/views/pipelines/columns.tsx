import type { ReactNode } from 'react';
import { projectOf } from '../../cellos/runs/project.ts';
import type { Pipeline } from '../../engine/answers/pipelines/loaded-pipelines.ts';
import type { PipelineSortKey } from '../../engine/answers/pipelines/pipelines.ts';
import { projectQuery } from '../../engine/query/ci-terms.ts';
import { allOf, named, type Query } from '../../engine/query/tree.ts';
import { count, duration, shortCommit, totalDuration } from '../../lib/words.ts';
import type { Column } from '../../ui/table.tsx';
import { Time } from '../../ui/time.tsx';
import { To } from '../widgets/links.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { StateBadge } from '../widgets/state-badge.tsx';

type PipelineColumn = Column<Pipeline, PipelineSortKey>;

export const pipelineQuery = (stated: Pipeline['stated']): Query =>
  allOf(named('pipeline', stated.pipeline ?? ''), projectQuery(projectOf(stated)));

const TEXT = 'table-text muted';

/** A column whose text leads to the pipelines that share it. */
function sourceColumn(
  name: string,
  sortKey: 'project' | 'branch' | 'commit',
  queryOf: (value: string, pipeline: Pipeline) => Query,
  needs?: PipelineColumn['needs'],
): PipelineColumn {
  const textOf = ({ [sortKey]: value = '' }: Pipeline): string =>
    shownText(sortKey === 'commit' ? shortCommit(value) : value);
  const render = (row: Pipeline): ReactNode =>
    row[sortKey] && (
      <To path="/pipelines" params={{ q: queryOf(row[sortKey], row) }} title={textOf(row)} tabIndex={-1}>
        {textOf(row)}
      </To>
    );
  return { name, sortKey, needs, className: 'table-text', textOf, render };
}

const failedWords = ({ failedJobs, jobCount }: Pipeline): string =>
  failedJobs.length === 0 ? '' : `${count(failedJobs.length)} of ${count(jobCount)}`;

/** While a job has no result, a time covers only the runs that ended. */
function timeWords(ms: number | undefined, { noResultCount }: Pipeline, words = duration): string {
  return ms === undefined ? '' : `${noResultCount > 0 ? '≥ ' : ''}${words(ms)}`;
}

function figureColumn(
  name: string,
  sortKey: PipelineSortKey,
  hint: string,
  textOf: (pipeline: Pipeline) => string,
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
    textOf: ({ id }) => id,
    render: ({ id, stated }) => (
      <To
        path="/timeline"
        params={{ q: pipelineQuery(stated) }}
        className="mono"
        title={shownText(id)}
        tabIndex={-1}
      >
        {shownText(id)}
      </To>
    ),
  },
  sourceColumn('Project', 'project', (_, { stated }) => projectQuery(projectOf(stated))),
  sourceColumn('Branch', 'branch', (branch) => named('branch', branch)),
  sourceColumn('Commit', 'commit', (commit) => named('commit', commit), 'wide'),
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
