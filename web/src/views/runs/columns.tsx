import type { ReactNode } from 'react';
import { runPath } from '../../client/paths.ts';
import type { RunsAnswer } from '../../engine/answers/runs/runs.ts';
import { RUN_COLUMNS } from '../../engine/query/run-fields.ts';
import { duration } from '../../lib/words.ts';
import type { Column } from '../../ui/table.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { CellLink, JobLink, To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { Result } from '../widgets/result.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { SpecHash } from '../widgets/spec-hash.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';

export type ListedRun = RunsAnswer['rows'][number];
type Look = Partial<Omit<Column<ListedRun>, 'sortKey' | 'name'>>;

const TEXT = 'table-text muted';

/** The columns that are more than plain text, in their order. */
const LOOKS = new Map<string, Look>(
  Object.entries<Look>({
    state: {
      flex: '0 0 92px',
      className: 'table-text',
      render: (run) => <StateBadge state={run.state} />,
    },
    job: { flex: '2 1 0', render: ({ texts }) => <JobLink name={texts.job ?? ''} tabIndex={-1} /> },
    cell: { flex: '3 1 0', render: ({ id }) => <CellLink id={id} tabIndex={-1} /> },
    result: { flex: '3 1 0', className: 'table-text', render: (run) => <Result of={run} /> },
    pipeline: {
      flex: '1 1 0',
      needs: 'medium',
      className: TEXT,
      render: ({ stated }) => <PipelineLink of={stated} tabIndex={-1} />,
    },
    tenant: {},
    spec: {
      flex: '0 0 80px',
      needs: 'medium',
      className: TEXT,
      render: ({ specHash }) => specHash && <SpecHash hash={specHash} tabIndex={-1} />,
    },
    who: {
      flex: '2 1 0',
      needs: 'wide',
      className: 'table-text',
      render: ({ actor }) => actor && <ActorLabel actor={actor} />,
    },
    run: {
      flex: '2 1 0',
      className: `${TEXT} mono`,
      render: ({ runId }) => visible(runId ?? ''),
    },
    started: {
      flex: '0 0 calc(15 * var(--figure-width))',
      needs: 'medium',
      isAtEnd: true,
      hint: 'Runs are in the order of their first events in the stream.',
      className: TEXT,
      render: ({ startedAt, firstTime }) => <Time value={startedAt ?? firstTime} />,
    },
    duration: {
      flex: '0 0 80px',
      needs: 'medium',
      isAtEnd: true,
      className: TEXT,
      render: ({ took }) => took !== undefined && duration(took),
    },
    seq: {
      flex: '0 0 72px',
      isAtEnd: true,
      hint: 'A run is known by the seq of its first event.',
      className: TEXT,
      render: ({ firstSeq }) => (
        <To path={runPath(firstSeq)} tabIndex={-1}>
          #{firstSeq}
        </To>
      ),
    },
  }),
);

/** Beside its job, a cell's id steps back. */
const BEHIND_JOB: Look = {
  flex: '2 1 0',
  needs: 'wide',
  render: ({ id }) => <CellLink id={id} className="mono clipped muted" tabIndex={-1} />,
};

const PLAIN_KEYS = [...RUN_COLUMNS.keys()].filter((key) => !LOOKS.has(key));

/** As they stand in the address, where they also say what to sort by. Plain columns come before the times. */
export const COLUMN_KEYS = [...LOOKS.keys()].flatMap((key) =>
  key === 'started' ? [...PLAIN_KEYS, key] : key,
);

/** Before the engine has said which columns vary, only those that are always shown. */
export function defaultColumns(usual: readonly string[] | undefined): string[] {
  return COLUMN_KEYS.filter((key) => usual?.includes(key) ?? RUN_COLUMNS.get(key)?.shown === 'always');
}

export const pathsAmong = (keys: readonly string[]): string[] => keys.filter((key) => !RUN_COLUMNS.has(key));

function pathColumn(path: string, index: number): Column<ListedRun> {
  const render = ({ values }: ListedRun): ReactNode => {
    const text = visible(values[index] ?? '');
    return <span title={text}>{text}</span>;
  };
  return {
    name: visible(path),
    hint: visible(path),
    flex: '3 1 0',
    className: 'table-text',
    render,
    sortKey: path,
  };
}

export function columnsOf(keys: readonly string[]): Column<ListedRun>[] {
  return keys.map((key) => {
    const column = RUN_COLUMNS.get(key);
    if (!column) return pathColumn(key, pathsAmong(keys).indexOf(key));
    const render = ({ texts }: ListedRun): ReactNode => shownText(texts[key] ?? '');
    const look = key === 'cell' && keys.includes('job') ? BEHIND_JOB : LOOKS.get(key);
    const plain = {
      flex: '1 1 0',
      render,
      ...(!look?.render && { className: TEXT, needs: 'wide' as const }),
    };
    return { name: column.label, sortKey: key, ...plain, ...look };
  });
}
