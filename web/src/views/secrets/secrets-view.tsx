import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SecretUse } from '../../cellos/runs/secret-use.ts';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { SecretSortKey } from '../../engine/answers/secrets/secrets.ts';
import { Tag } from '../../ui/controls.tsx';
import { Empty, View } from '../../ui/layout.tsx';
import { type Column, Table } from '../../ui/table.tsx';
import { FilterBox, NoMatch } from '../widgets/filter-box.tsx';
import { CellLink } from '../widgets/links.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { pageOf, useList } from '../widgets/use-list.ts';
import { SecretNames } from './secret-names.tsx';
import { Delivery, SecretBadge, When } from './secret-words.tsx';
import './secrets.css';

function timeColumn(name: string, step: 'granted' | 'failed' | 'revoked'): Column<SecretUse, SecretSortKey> {
  return {
    name,
    flex: '0 0 112px',
    needs: step === 'granted' ? 'medium' : 'wide',
    isAtEnd: true,
    sortKey: step === 'granted' ? 'time' : undefined,
    render: (use) => (
      <span className="muted">
        <When moment={use[step]} tabIndex={-1} />
      </span>
    ),
  };
}

const COLUMNS: readonly Column<SecretUse, SecretSortKey>[] = [
  {
    name: 'State',
    flex: '0 0 140px',
    sortKey: 'state',
    render: ({ state }) => <SecretBadge state={state} />,
  },
  {
    name: 'Secret',
    flex: '2 1 0',
    sortKey: 'name',
    render: ({ name }) => <span className="mono clipped">{shownText(name)}</span>,
  },
  {
    name: 'Cell',
    flex: '2 1 0',
    sortKey: 'cell',
    render: ({ cell }) => <CellLink id={cell} tabIndex={-1} />,
  },
  { name: 'Delivery', flex: '0 0 144px', needs: 'medium', render: (use) => <Delivery use={use} /> },
  timeColumn('Granted', 'granted'),
  timeColumn('Failed', 'failed'),
  timeColumn('Revoked', 'revoked'),
];

/** The event that best explains the secret's state. */
function tellingSeq({ state, destroyed, failed, revoked, seq }: SecretUse): number {
  return (failed ?? (state === 'unrevoked' ? destroyed : revoked))?.seq ?? seq;
}

export function SecretsView(): ReactNode {
  const { question, table } = useList<SecretSortKey>(['state', 'name', 'cell', 'time']);
  const { data } = useAnswer('secrets', question);
  const answer = data?.problem ? undefined : data;
  const page = pageOf(data);
  const tools = (
    <>
      <FilterBox list="events" problem={data?.problem} />
      {answer?.isPartial && <Tag>still counting</Tag>}
      <ListCount total={page?.total} noun="use" isPinned={question.isPinned} />
    </>
  );
  const empty = question.q ? (
    <NoMatch noun="secrets" problem={data?.problem} />
  ) : (
    <Empty icon={KeyRound} title="No secrets in the held events">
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
        columns={COLUMNS}
        page={page}
        keyOf={({ key }) => key}
        onOpen={(use) => setParams({ event: tellingSeq(use) })}
        empty={!answer?.isPartial && empty}
      />
    </View>
  );
}
