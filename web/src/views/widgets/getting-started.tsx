import { Boxes } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAt } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import { Command } from '../../ui/controls.tsx';
import { Empty } from '../../ui/layout.tsx';

export function GettingStarted({ title }: { title: string }): ReactNode {
  const isRecord = useStatus((status) => status.connection === 'file');
  const isListing = useStatus((status) => status.isListing);
  if (useAt() !== undefined || isRecord)
    return <Empty icon={Boxes} title={`${title} in this part of the record`} />;
  if (isListing) return <Empty icon={Boxes} title="Loading cells…" />;
  return (
    <Empty icon={Boxes} title={`${title} yet`}>
      <p>Apply a formation, or run a cell. It appears here as it happens.</p>
      <Command text="cellctl apply -f formation.yaml" />
      <Command text="cellos-supervisor cell.json" />
    </Empty>
  );
}
