import type { ReactNode } from 'react';
import { Choice } from '../../ui/controls.tsx';
import { setParams, useParam } from '../shared/address.ts';
import { HostList } from './host-list.tsx';
import { HostPage } from './host-page.tsx';
import { PolicyPage } from './policy-page.tsx';
import './network.css';

const TABS = [
  { value: undefined, label: 'Destinations' },
  { value: 'policy', label: 'Try a policy' },
];

export function NetworkView(): ReactNode {
  const host = useParam('host');
  const tab = useParam('tab') === 'policy' ? 'policy' : undefined;
  if (host !== undefined) return <HostPage key={host} host={host} />;
  const tabs = (
    <Choice label="Show" value={tab} options={TABS} onChange={(next) => setParams({ tab: next })} />
  );
  return tab ? <PolicyPage tabs={tabs} /> : <HostList tabs={tabs} />;
}
