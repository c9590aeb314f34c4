import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { attempts } from '../../cellos/network/tally.ts';
import { setParams } from '../../client/address.ts';
import { useAnswer } from '../../client/use-answer.ts';
import type { HostRow, HostSortKey } from '../../engine/answers/network/network.ts';
import { count, listOf } from '../../lib/words.ts';
import { Tag } from '../../ui/controls.tsx';
import { Empty, View } from '../../ui/layout.tsx';
import { Name } from '../../ui/name.tsx';
import { type Column, Table } from '../../ui/table.tsx';
import { Time } from '../../ui/time.tsx';
import { FilterBox } from '../widgets/filter-box.tsx';
import { ListCount } from '../widgets/list-count.tsx';
import { NoMatch } from '../widgets/no-match.tsx';
import { shownText } from '../widgets/shown-text.ts';
import { pageOf, useList } from '../widgets/use-list.ts';
import { DnssecBadge, Findings } from './findings.tsx';

const figure = (value: number): ReactNode => value > 0 && <span className="muted">{count(value)}</span>;

const COLUMNS: readonly Column<HostRow, HostSortKey>[] = [
  {
    name: 'Destination',
    flex: '4 1 0',
    sortKey: 'name',
    render: ({ name }) => (
      <span className="mono clipped">
        <Name text={shownText(name)} />
      </span>
    ),
  },
  {
    name: 'Findings',
    flex: '5 1 0',
    sortKey: 'trouble',
    isDescending: true,
    render: (host) => <Findings tally={host} />,
  },
  {
    name: 'Latest answer',
    flex: '4 1 0',
    needs: 'medium',
    render: ({ addresses }) =>
      addresses && <span className="mono muted clipped">{shownText(listOf(addresses)) || 'no address'}</span>,
  },
  {
    name: 'DNSSEC',
    flex: '0 0 112px',
    needs: 'medium',
    render: ({ dnssec }) => <DnssecBadge outcome={dnssec} />,
  },
  {
    name: 'Drifts',
    flex: '0 0 52px',
    needs: 'wide',
    isAtEnd: true,
    render: ({ changes }) => figure(changes),
  },
  {
    name: 'Allowed',
    flex: '0 0 68px',
    needs: 'medium',
    isAtEnd: true,
    sortKey: 'allowed',
    render: ({ allowed }) => figure(attempts(allowed)),
  },
  {
    name: 'Last seen',
    timeOf: ({ lastTime }) => lastTime,
    needs: 'wide',
    isAtEnd: true,
    sortKey: 'seen',
    render: ({ lastTime }) => (
      <span className="muted">
        <Time value={lastTime} />
      </span>
    ),
  },
];

export function NoDnsEvents({ title }: { title: string }): ReactNode {
  return (
    <Empty icon={Globe} title={title}>
      <p>
        The hosts that cells look up and connect to appear here, with their addresses, DNSSEC results and
        denials.
      </p>
      <p>
        To record answers, give a cell’s spec a <code>dnsAuthority</code>, and run its supervisor with{' '}
        <code>CELLOS_DNS_AUTHORITY_REFRESH=1</code> and <code>CELLOS_DNS_AUTHORITY_CONTINUOUS=1</code>. To
        record what is allowed and denied, add <code>CELLOS_DNS_PROXY=1</code> or{' '}
        <code>CELLOS_SNI_PROXY=1</code>.
      </p>
    </Empty>
  );
}

export function HostList({ tabs }: { tabs: ReactNode }): ReactNode {
  const { question, table } = useList<HostSortKey>(['trouble', 'name', 'allowed', 'seen']);
  const { data, isPlaceholderData } = useAnswer('network', question);
  const page = pageOf(data);
  const isPartial = !data?.problem && data?.isPartial;
  const tools = (
    <>
      {tabs}
      <FilterBox list="events" problem={data?.problem} />
      {isPartial && <Tag>still counting</Tag>}
      {question.q && <Tag>from matching events only</Tag>}
      <ListCount
        total={page?.total}
        noun="destination"
        isPinned={question.isPinned}
        isFinal={!isPlaceholderData && !data?.problem && !isPartial}
      />
    </>
  );
  const empty = question.q ? (
    <NoMatch noun="destinations" problem={data?.problem} />
  ) : (
    <NoDnsEvents title="No network activity in the loaded events" />
  );
  return (
    <View title="Network" tools={tools}>
      <Table
        {...table}
        label="Destinations"
        columns={COLUMNS}
        page={page}
        namesOf={({ name }) => [name]}
        keyOf={({ name }) => name}
        onOpen={({ name }) => setParams({ host: name })}
        empty={!isPartial && empty}
      />
    </View>
  );
}
