import { type ReactNode, useRef } from 'react';
import { flushSync } from 'react-dom';
import { setParams, useParam } from '../../client/address.ts';
import { Choice } from '../../ui/controls.tsx';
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
  const tabRow = useRef<HTMLDivElement>(null);
  if (host !== undefined) return <HostPage key={host} host={host} />;
  const show = (next: string | undefined): void => {
    flushSync(() => setParams({ tab: next }));
    // Each page draws the tabs anew, which would lose the focus.
    tabRow.current?.querySelector<HTMLElement>('[aria-pressed="true"]')?.focus();
  };
  const tabs = (
    <div ref={tabRow} className="row">
      <Choice label="Show" value={tab} options={TABS} onChange={show} />
    </div>
  );
  return tab ? <PolicyPage tabs={tabs} /> : <HostList tabs={tabs} />;
}
