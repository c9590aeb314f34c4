import { Network } from 'lucide-react';
import type { ReactNode } from 'react';
import { goTo, useAt } from '../../client/address.ts';
import { formationPath } from '../../client/paths.ts';
import { useStatus } from '../../client/status.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import type { FormationSortKey } from '../../engine/answers/formations/formations.ts';
import { count, plural } from '../../lib/words.ts';
import { type Column, figureColumn, timeColumn } from '../../ui/columns.ts';
import { Command, CopyButton, Tag } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import { FormationLink } from '../widgets/links.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { MemberBar } from '../widgets/member-bar.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { STATE_COLUMN } from '../widgets/state-badge.tsx';
import { useAnsweredList } from '../widgets/use-list.ts';

const membersWords = ({ memberCount }: FormationRow): string =>
  memberCount === undefined ? '' : count(memberCount);

const COLUMNS: readonly Column<FormationRow, FormationSortKey>[] = [
  STATE_COLUMN,
  {
    name: 'Formation',
    hasParts: true,
    flex: '2 1 0',
    sortKey: 'name',
    render: ({ id, name, isStalled, state, mark }) => (
      <>
        {' '}
        <FormationLink id={id} name={name} /> {isStalled && <Tag tone="warn">stalled</Tag>}
        {state === 'running' && !mark && (
          <Tag title="The server also says running while launching or degraded. No loaded event tells which.">
            phase not known
          </Tag>
        )}
        <CopyButton className="on-hover" text={name} what="name" />
      </>
    ),
  },
  { name: 'Reason', flex: '3 1 0', needs: 'wide', render: ({ mark }) => shownText(mark?.reason ?? '') },
  {
    name: 'Cells, by name',
    hasParts: true,
    flex: '3 1 0',
    needs: 'medium',
    render: (formation) => <MemberBar formation={formation} />,
  },
  figureColumn('Members', membersWords, { sortKey: 'members' }),
  timeColumn('Since', ({ mark }) => mark?.time, { sortKey: 'changed', needs: 'medium' }),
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
  const list = useAnsweredList('formations', ['state', 'name', 'members', 'changed']);
  const dropped = useStatus((status) => status.droppedFormations);
  return (
    <ListView
      title="Formations"
      noun="formation"
      terms="formations"
      list={list}
      columns={COLUMNS}
      namesOf={({ name }) => [name]}
      keyOf={({ id }) => id}
      onOpen={({ id }) => goTo(formationPath(id))}
      remark={dropped > 0 && `${plural(dropped, 'older formation')} no longer loaded.`}
      empty={<NoFormations />}
    />
  );
}
