import { Network } from 'lucide-react';
import type { ReactNode } from 'react';
import { goTo, useAt } from '../../client/address.ts';
import { formationPath } from '../../client/paths.ts';
import { useStatus } from '../../client/status.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import type { FormationSortKey } from '../../engine/answers/formations/formations.ts';
import { count, plural } from '../../lib/words.ts';
import { Command, CopyButton, Tag } from '../../ui/controls.tsx';
import { Empty, View } from '../../ui/layout.tsx';
import { WhenPointed } from '../../ui/pointed.tsx';
import { type Column, Table } from '../../ui/table.tsx';
import { Time } from '../../ui/time.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { FormationLink } from '../widgets/links.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { MemberBar } from '../widgets/member-bar.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { FormationBadge } from '../widgets/state-badge.tsx';
import { pageOf, useList } from '../widgets/use-list.ts';

const COLUMNS: readonly Column<FormationRow, FormationSortKey>[] = [
  {
    name: 'State',
    flex: '0 0 92px',
    sortKey: 'state',
    render: (formation) => <FormationBadge formation={formation} />,
  },
  {
    name: 'Formation',
    flex: '2 1 0',
    sortKey: 'name',
    render: ({ id, name, isStalled, state, mark }) => (
      <>
        {' '}
        <FormationLink id={id} name={name} tabIndex={-1} /> {isStalled && <Tag tone="warn">stalled</Tag>}
        {state === 'running' && !mark && (
          <Tag title="The server also says running while launching or degraded. No loaded event tells which.">
            phase not known
          </Tag>
        )}
        <WhenPointed>
          <CopyButton tabIndex={-1} text={name} what="name" />
        </WhenPointed>
      </>
    ),
  },
  {
    name: 'Reason',
    flex: '3 1 0',
    needs: 'wide',
    render: ({ mark }) => <span className="clipped">{shownText(mark?.reason ?? '')}</span>,
  },
  {
    name: 'Cells, by name',
    flex: '3 1 0',
    needs: 'medium',
    render: (formation) => <MemberBar formation={formation} />,
  },
  {
    name: 'Members',
    flex: '0 0 76px',
    isAtEnd: true,
    sortKey: 'members',
    render: ({ memberCount }) => memberCount !== undefined && count(memberCount),
  },
  {
    name: 'Since',
    timeOf: ({ mark }) => mark?.time,
    needs: 'medium',
    isAtEnd: true,
    sortKey: 'changed',
    render: ({ mark }) => <span className="muted">{mark && <Time value={mark.time} />}</span>,
  },
];

function NoFormations(): ReactNode {
  const at = useAt();
  const isLive = useStatus(({ connection }) => connection !== 'file') && at === undefined;
  return (
    <Empty icon={Network} title={isLive ? 'No formations yet' : 'No formations in this part of the record'}>
      <p>
        A formation is a group of cells, declared in a manifest that says who authorises whom. Each appears
        here with its state and its members once it has been applied:
      </p>
      <Command text="cellctl apply -f formation.yaml" />
    </Empty>
  );
}

export function FormationsView(): ReactNode {
  const { question, table } = useList<FormationSortKey>(['state', 'name', 'members', 'changed']);
  const { data, isPlaceholderData } = useAnswer('formations', question);
  const dropped = useStatus((status) => status.droppedFormations);
  const page = pageOf(data);
  const tools = (
    <>
      <FilterBox list="formations" problem={data?.problem} />
      {dropped > 0 && <span className="muted">{plural(dropped, 'older formation')} no longer loaded</span>}
      <ListCount
        total={page?.total}
        noun="formation"
        isPinned={question.isPinned}
        isFinal={!isPlaceholderData && !data?.problem}
      />
    </>
  );
  return (
    <View title="Formations" tools={tools}>
      <Table
        {...table}
        label="Formations"
        columns={COLUMNS}
        page={page}
        namesOf={({ name }) => [name]}
        keyOf={({ id }) => id}
        onOpen={({ id }) => goTo(formationPath(id))}
        empty={
          question.q ? (
            <NoMatch list="formations" noun="formations" problem={data?.problem} />
          ) : (
            <NoFormations />
          )
        }
      />
    </View>
  );
}
