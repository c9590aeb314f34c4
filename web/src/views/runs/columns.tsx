import type { ReactNode } from 'react';
import { runPath } from '../../client/paths.ts';
import type { RunsAnswer } from '../../engine/answers/runs/runs.ts';
import { duration } from '../../lib/words.ts';
import type { Column } from '../../ui/table.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { CellLink, To } from '../widgets/links.tsx';
import { Result } from '../widgets/result.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { SpecHash } from '../widgets/spec-hash.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';

export type ListedRun = RunsAnswer['rows'][number];
type RunColumn = Omit<Column<ListedRun>, 'sortKey'>;

const TEXT = 'table-text muted';

/** By the name that stands in the address, which is also the name to sort by. */
export const USUAL_COLUMNS = new Map<string, RunColumn>(
  Object.entries<RunColumn>({
    state: {
      name: 'State',
      flex: '0 0 92px',
      className: 'table-text',
      render: (run) => <StateBadge state={run.state} />,
    },
    cell: { name: 'Cell', flex: '3 1 0', render: ({ id }) => <CellLink id={id} tabIndex={-1} /> },
    result: { name: 'Result', flex: '3 1 0', className: 'table-text', render: (run) => <Result of={run} /> },
    tenant: {
      name: 'Tenant',
      flex: '1 1 0',
      needs: 'wide',
      className: TEXT,
      render: ({ tenant }) => shownText(tenant ?? ''),
    },
    spec: {
      name: 'Spec hash',
      flex: '0 0 80px',
      needs: 'medium',
      className: TEXT,
      render: ({ specHash }) => specHash && <SpecHash hash={specHash} tabIndex={-1} />,
    },
    who: {
      name: 'Who',
      flex: '2 1 0',
      needs: 'wide',
      className: 'table-text',
      render: ({ actor }) => actor && <ActorLabel actor={actor} />,
    },
    run: {
      name: 'Run id',
      flex: '2 1 0',
      className: `${TEXT} mono`,
      render: ({ runId }) => visible(runId ?? ''),
    },
    started: {
      name: 'Started',
      flex: '0 0 calc(15 * var(--figure-width))',
      needs: 'medium',
      isAtEnd: true,
      hint: 'Runs are in the order of their first events in the stream.',
      className: TEXT,
      render: ({ startedAt, firstTime }) => <Time value={startedAt ?? firstTime} />,
    },
    duration: {
      name: 'Duration',
      flex: '0 0 80px',
      needs: 'medium',
      isAtEnd: true,
      className: TEXT,
      render: ({ took }) => took !== undefined && duration(took),
    },
    seq: {
      name: 'Run',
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

const TRAITS: readonly string[] = ['tenant', 'spec', 'who'];

/** A column that would be the same in every row gives up its room. */
export function defaultColumns(varying: readonly string[] = []): string[] {
  return [...USUAL_COLUMNS.keys()].filter(
    (key) => key !== 'run' && (!TRAITS.includes(key) || varying.includes(key)),
  );
}

export const pathsAmong = (keys: readonly string[]): string[] =>
  keys.filter((key) => !USUAL_COLUMNS.has(key));

function pathColumn(path: string, index: number): RunColumn {
  const render = ({ values }: ListedRun): ReactNode => {
    const text = visible(values[index] ?? '');
    return <span title={text}>{text}</span>;
  };
  return { name: visible(path), hint: visible(path), flex: '3 1 0', className: 'table-text', render };
}

export function columnsOf(keys: readonly string[]): Column<ListedRun>[] {
  const paths = pathsAmong(keys);
  return keys.map((key) => ({
    ...(USUAL_COLUMNS.get(key) ?? pathColumn(key, paths.indexOf(key))),
    sortKey: key,
  }));
}
