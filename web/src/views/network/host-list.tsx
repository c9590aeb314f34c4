import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { attempts } from '../../cellos/network/tally.ts';
import { setParams } from '../../client/address.ts';
import type { HostRow, HostSortKey } from '../../engine/answers/network/network.ts';
import { listOf } from '../../lib/words.ts';
import { type Column, figure, figureColumn, timeColumn } from '../../ui/columns.ts';
import { Badge } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';
import { NameLink } from '../widgets/links.tsx';
import { ListView } from '../widgets/list-view.tsx';
import { shownText } from '../widgets/shown-text.tsx';
import { useAnsweredList } from '../widgets/use-list.ts';
import { DNSSEC_LOOKS, Findings } from './findings.tsx';

const COLUMNS: readonly Column<HostRow, HostSortKey>[] = [
  {
    name: 'Destination',
    flex: '4 1 0',
    sortKey: 'name',
    hasParts: true,
    render: ({ name }) => <NameLink text={shownText(name)} />,
  },
  {
    name: 'Findings',
    hasParts: true,
    flex: '5 1 0',
    sortKey: 'trouble',
    isDescending: true,
    render: (host) => <Findings tally={host} />,
  },
  {
    name: 'Latest answer',
    flex: '4 1 0',
    needs: 'medium',
    className: 'muted',
    render: ({ addresses }) => addresses && <code>{shownText(listOf(addresses)) || 'no address'}</code>,
  },
  {
    name: 'DNSSEC',
    flex: '0 0 112px',
    needs: 'medium',
    render: ({ dnssec }) => dnssec && <Badge {...DNSSEC_LOOKS[dnssec]}>{dnssec}</Badge>,
  },
  figureColumn('Drifts', ({ changes }) => figure(changes), { needs: 'wide' }),
  figureColumn('Allowed', ({ allowed }) => figure(attempts(allowed)), {
    sortKey: 'allowed',
    needs: 'medium',
  }),
  timeColumn('Last seen', ({ lastTime }) => lastTime, { sortKey: 'seen', needs: 'wide' }),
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
  const list = useAnsweredList('network', ['trouble', 'name', 'allowed', 'seen']);
  return (
    <ListView
      title="Network"
      tabs={tabs}
      label="Destinations"
      noun="destination"
      terms="events"
      list={list}
      columns={COLUMNS}
      namesOf={({ name }) => [name]}
      keyOf={({ name }) => name}
      onOpen={({ name }) => setParams({ host: name })}
      remark={list.question.q && 'Only the events that match are counted.'}
      empty={<NoDnsEvents title="No network activity in the loaded events" />}
    />
  );
}
