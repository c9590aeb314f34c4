import { KeyRound } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { EventStamp, SecretUse } from '../../cellos/runs/secret-use.ts';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { SecretRow, SecretSortKey } from '../../engine/answers/secrets/secrets.ts';
import { Tag } from '../../ui/controls.tsx';
import { Empty, View } from '../../ui/layout.tsx';
import { Name } from '../../ui/name.tsx';
import { type Column, Table } from '../../ui/table.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { CellLink, JobLink } from '../widgets/links.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { pageOf, useList } from '../widgets/use-list.ts';
import { SecretNames } from './secret-names.tsx';
import { Delivery, SecretBadge, When } from './secret-words.tsx';
import './secrets.css';

const COLUMNS: readonly Column<SecretRow, SecretSortKey>[] = [
  {
    name: 'State',
    flex: '0 0 176px',
    sortKey: 'state',
    render: ({ state }) => <SecretBadge state={state} />,
  },
  {
    name: 'Secret',
    flex: '2 1 0',
    sortKey: 'name',
    render: ({ name }) => (
      <span className="mono clipped">
        <Name text={shownText(name)} />
      </span>
    ),
  },
  {
    name: 'Job or cell',
    flex: '2 1 0',
    sortKey: 'cell',
    render: ({ cell, job }) =>
      job ? (
        <JobLink name={job} title={shownText(cell)} tabIndex={-1} />
      ) : (
        <CellLink id={cell} tabIndex={-1} />
      ),
  },
];

const DETAIL = {
  flex: '4 1 0',
  needs: 'medium',
  render: (use: SecretRow) => (
    <>
      {use.failed?.words && (
        <span
          className="clipped"
          title={`${shownText(use.failed.words)}\n\n${shownText(use.failed.reason ?? '')}`}
        >
          {shownText(use.failed.words)}
        </span>
      )}
      {use.granted && <Delivery use={use} />}
    </>
  ),
} as const;

function timeColumn(
  name: string,
  stampOf: (use: SecretRow) => EventStamp | undefined,
): Column<SecretRow, SecretSortKey> {
  return {
    name,
    timeOf: (use) => stampOf(use)?.time,
    isAtEnd: true,
    render: (use) => (
      <span className="muted">
        <When moment={stampOf(use)} tabIndex={-1} />
      </span>
    ),
  };
}

/** Few uses have both a failure and a grant, so the two share columns. One with nothing in it gives up its room. */
function columnsFor(steps: string): Column<SecretRow, SecretSortKey>[] {
  const [granted, failed, revoked] = ['granted', 'failed', 'revoked'].map((step) => steps.includes(step));
  const columns = [...COLUMNS];
  if (failed || granted) {
    columns.push({ ...DETAIL, name: failed ? `Reason${granted ? ' or delivery' : ''}` : 'Delivery' });
  }
  if (granted) {
    columns.push({ ...timeColumn('Granted', (use) => use.granted), needs: 'medium', sortKey: 'time' });
  }
  if (failed || revoked) {
    const name = failed ? `Failed${revoked ? ' or revoked' : ''}` : 'Revoked';
    columns.push({ ...timeColumn(name, (use) => use.revoked ?? use.failed), needs: 'wide' });
  }
  return columns;
}

/** The event that best explains the secret's state. */
function tellingSeq({ state, destroyed, failed, revoked, seq }: SecretUse): number {
  return (failed ?? (state === 'unrevoked' ? destroyed : revoked))?.seq ?? seq;
}

export function SecretsView(): ReactNode {
  const { question, table } = useList<SecretSortKey>(['state', 'name', 'cell', 'time']);
  const { data, isPlaceholderData } = useAnswer('secrets', question);
  const answer = data?.problem ? undefined : data;
  const page = pageOf(data);
  const steps = answer?.steps.join() ?? '';
  const columns = useMemo(() => columnsFor(steps), [steps]);
  const tools = (
    <>
      <FilterBox list="secrets" problem={data?.problem} />
      {answer?.isPartial && <Tag>still counting</Tag>}
      <ListCount
        total={page?.total}
        noun="use"
        isPinned={question.isPinned}
        isFinal={!isPlaceholderData && !data?.problem && !answer?.isPartial}
      />
    </>
  );
  const empty = question.q ? (
    <NoMatch list="secrets" noun="secrets" problem={data?.problem} />
  ) : (
    <Empty icon={KeyRound} title="No secrets in the loaded events">
      <p>
        Run a cell whose spec has an <code>identity</code>, and its grant and revocation appear here. CellOS
        names a plain <code>secretRefs</code> entry only when it fails.
      </p>
    </Empty>
  );
  return (
    <View title="Secrets" tools={tools}>
      {answer && answer.total > 0 && <SecretNames answer={answer} />}
      <Table
        {...table}
        label="Secrets by run"
        columns={columns}
        page={page}
        namesOf={({ name, cell, job }) => [name, cell, job]}
        keyOf={({ key }) => key}
        onOpen={(use) => setParams({ event: tellingSeq(use) })}
        empty={!answer?.isPartial && empty}
      />
    </View>
  );
}
