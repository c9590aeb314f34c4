import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EventStamp, SecretUse } from '../../cellos/runs/secret-use.ts';
import { setParams } from '../../client/address.ts';
import type { SecretRow, SecretSortKey } from '../../engine/answers/secrets/secrets.ts';
import { type Column, timeColumn } from '../../ui/columns.ts';
import { Empty } from '../../ui/layout.tsx';
import { CellLink, EventTime, JobLink, NameLink } from '../widgets/links.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { useAnsweredList } from '../widgets/use-list.ts';
import { SecretNames } from './secret-names.tsx';
import { Delivery, SecretBadge } from './secret-words.tsx';
import './secrets.css';

type SecretColumn = Column<SecretRow, SecretSortKey>;

const COLUMNS: readonly SecretColumn[] = [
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
    hasParts: true,
    render: ({ name }) => <NameLink text={shownText(name)} />,
  },
  {
    name: 'Job or cell',
    flex: '2 1 0',
    sortKey: 'cell',
    hasParts: true,
    render: ({ cell, job }) =>
      job ? <JobLink name={job} title={shownText(cell)} /> : <CellLink id={cell} />,
  },
];

function detailOf(use: SecretRow): ReactNode {
  const [words, reason] = [use.failed?.words, use.failed?.reason].map((text) => shownText(text ?? ''));
  return (
    <>
      <span title={`${words}\n\n${reason}`}>{words}</span> {use.granted && <Delivery use={use} />}
    </>
  );
}

function stampColumn(name: string, stampOf: (use: SecretRow) => EventStamp | undefined): SecretColumn {
  return timeColumn(name, (use) => stampOf(use)?.time, {
    render: (use) => <EventTime of={stampOf(use)} />,
  });
}

/** Few uses have both a failure and a grant, so the two share columns. One with nothing in it gives up its room. */
function columnsFor(steps: readonly string[] = []): SecretColumn[] {
  const [granted, failed, revoked] = ['granted', 'failed', 'revoked'].map((step) => steps.includes(step));
  const columns = [...COLUMNS];
  if (failed || granted) {
    const name = failed ? `Reason${granted ? ' or delivery' : ''}` : 'Delivery';
    columns.push({ name, flex: '4 1 0', needs: 'medium', render: detailOf });
  }
  if (granted) {
    columns.push({ ...stampColumn('Granted', (use) => use.granted), needs: 'medium', sortKey: 'time' });
  }
  if (failed || revoked) {
    const name = failed ? `Failed${revoked ? ' or revoked' : ''}` : 'Revoked';
    columns.push({ ...stampColumn(name, (use) => use.revoked ?? use.failed), needs: 'wide' });
  }
  return columns;
}

/** The event that best explains the secret's state. */
function tellingSeq({ state, destroyed, failed, revoked, seq }: SecretUse): number {
  return (failed ?? (state === 'unrevoked' ? destroyed : revoked))?.seq ?? seq;
}

export function SecretsView(): ReactNode {
  const list = useAnsweredList('secrets', ['state', 'name', 'cell', 'time']);
  const { answer } = list;
  const empty = (
    <Empty icon={KeyRound} title="No secrets in the loaded events">
      <p>
        Run a cell whose spec has an <code>identity</code>, and its grant and revocation appear here. CellOS
        names a plain <code>secretRefs</code> entry only when it fails.
      </p>
    </Empty>
  );
  return (
    <ListView
      title="Secrets"
      label="Secrets by run"
      noun="use"
      terms="secrets"
      list={list}
      empty={empty}
      columns={columnsFor(answer?.steps)}
      namesOf={({ name, cell, job }) => [name, cell, job]}
      keyOf={({ key }) => key}
      onOpen={(use) => setParams({ event: tellingSeq(use) })}
    >
      {answer && answer.total > 0 && <SecretNames answer={answer} />}
    </ListView>
  );
}
