import { KeyRound } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { SecretUse } from '../../cellos/runs/secret-use.ts';
import { tellingPartOf } from '../../cellos/telling-part.ts';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { SecretRow, SecretSortKey, SecretsAnswer } from '../../engine/answers/secrets/secrets.ts';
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

function timeColumn(name: string, step: 'granted' | 'failed' | 'revoked'): Column<SecretRow, SecretSortKey> {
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

const REASON: Column<SecretRow, SecretSortKey> = {
  name: 'Reason',
  flex: '4 1 0',
  needs: 'medium',
  render: ({ failed }) =>
    failed?.reason && (
      <span className="clipped" title={shownText(failed.reason)}>
        {shownText(tellingPartOf(failed.reason))}
      </span>
    ),
};
const DELIVERY: Column<SecretRow, SecretSortKey> = {
  name: 'Delivery',
  flex: '0 0 144px',
  needs: 'medium',
  render: (use) => use.granted && <Delivery use={use} />,
};
const TIMES = {
  granted: timeColumn('Granted', 'granted'),
  failed: timeColumn('Failed', 'failed'),
  revoked: timeColumn('Revoked', 'revoked'),
};

/** A column that no row has anything in gives up its room. */
function useColumns(answer: SecretsAnswer | undefined): Column<SecretRow, SecretSortKey>[] {
  const { steps = [] } = answer ?? {};
  const key = steps.join();
  return useMemo(
    () => [
      ...COLUMNS,
      ...(key.includes('failed') ? [REASON] : []),
      ...(key.includes('granted') ? [DELIVERY] : []),
      ...Object.entries(TIMES).flatMap(([step, column]) => (key.includes(step) ? [column] : [])),
    ],
    [key],
  );
}

/** The event that best explains the secret's state. */
function tellingSeq({ state, destroyed, failed, revoked, seq }: SecretUse): number {
  return (failed ?? (state === 'unrevoked' ? destroyed : revoked))?.seq ?? seq;
}

export function SecretsView(): ReactNode {
  const { question, table } = useList<SecretSortKey>(['state', 'name', 'cell', 'time']);
  const { data } = useAnswer('secrets', question);
  const answer = data?.problem ? undefined : data;
  const page = pageOf(data);
  const columns = useColumns(answer);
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
