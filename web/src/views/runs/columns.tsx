import type { ReactNode } from 'react';
import { runPath } from '../../client/paths.ts';
import type { RunsAnswer } from '../../engine/answers/runs/runs.ts';
import { RUN_COLUMNS } from '../../engine/query/run-fields.ts';
import { clip } from '../../lib/words.ts';
import type { Column } from '../../ui/columns.ts';
import { visible } from '../../ui/text.ts';
import { Time, tookWords } from '../../ui/time.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { CellLink, JobLink, To } from '../widgets/links.tsx';
import { PipelineLink } from '../widgets/pipeline-link.tsx';
import { Result, resultText } from '../widgets/result.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { SpecHash } from '../widgets/spec-hash.tsx';
import { STATE_COLUMN } from '../widgets/state-badge.tsx';

export type ListedRun = RunsAnswer['rows'][number];
type Look = Partial<Omit<Column<ListedRun>, 'sortKey' | 'name'>>;

/** The columns that are more than plain text, in their order. */
const LOOKS = new Map<string, Look>(
  Object.entries<Look>({
    state: { flex: STATE_COLUMN.flex, className: '', render: STATE_COLUMN.render },
    job: {
      hasParts: true,
      className: '',
      render: ({ texts }) => <JobLink name={texts.job ?? ''} />,
    },
    cell: { hasParts: true, className: '', render: ({ id }) => <CellLink id={id} /> },
    result: { className: '', textOf: resultText, render: (run) => <Result of={run} /> },
    pipeline: { needs: 'medium', render: ({ stated }) => <PipelineLink of={stated} /> },
    project: { needs: 'wide' },
    branch: { needs: 'medium' },
    tenant: { needs: 'wide' },
    spec: {
      flex: '0 0 80px',
      render: ({ specHash }) => specHash && <SpecHash hash={specHash} />,
    },
    who: { needs: 'wide', className: '', render: ({ actor }) => actor && <ActorLabel actor={actor} /> },
    started: {
      timeOf: ({ startedAt, firstTime }) => startedAt ?? firstTime,
      needs: 'medium',
      isAtEnd: true,
      hint: 'Runs are in the order of their first events in the stream.',
      render: ({ startedAt, firstTime }) => <Time value={startedAt ?? firstTime} />,
    },
    duration: { needs: 'medium', isAtEnd: true, textOf: ({ took }) => tookWords(took) },
    seq: {
      flex: '0 0 72px',
      needs: 'medium',
      isAtEnd: true,
      hint: 'A run is known by the seq of its first event.',
      render: ({ firstSeq }) => <To path={runPath(firstSeq)}>#{firstSeq}</To>,
    },
  }),
);

/** Beside the Job column, a cell's id says little, so it is muted and shortened. */
const BEHIND_JOB: Look = {
  needs: 'wide',
  hasParts: true,
  textOf: ({ id, job }) => (job ? clip(id, 12) : id),
  render: ({ id }) => <CellLink id={id} className="mono clipped muted" />,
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
    textOf: ({ values }) => values[index],
    render,
    sortKey: path,
  };
}

/** Columns that the reader chose are shown at any width. */
export function columnsOf(keys: readonly string[], areChosen = false): Column<ListedRun>[] {
  return keys.map((key) => {
    const column = RUN_COLUMNS.get(key);
    if (!column) return pathColumn(key, pathsAmong(keys).indexOf(key));
    const textOf = ({ texts }: ListedRun): string => shownText(texts[key] ?? '');
    const look = key === 'cell' && keys.includes('job') && !areChosen ? BEHIND_JOB : LOOKS.get(key);
    const plain = { className: 'muted', textOf };
    return { name: column.label, sortKey: key, ...plain, ...look, ...(areChosen && { needs: undefined }) };
  });
}
