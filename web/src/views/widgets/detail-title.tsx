import { ChevronRight, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAt } from '../../client/address.ts';
import { useStatus } from '../../client/status.ts';
import { isStillLoading } from '../../engine/status.ts';
import { Empty } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { To } from './links.tsx';

interface DetailTitleProps {
  list: 'Runs' | 'Jobs' | 'Cells' | 'Formations' | 'Network';
  /** The list's filter. */
  q?: string;
  name: string;
}

export function DetailTitle({ list, q, name }: DetailTitleProps): ReactNode {
  return (
    <span className="row">
      <To path={`/${list.toLowerCase()}`} params={{ q }} className="muted">
        {list}
      </To>
      <ChevronRight className="muted" />
      <span className="clipped" title={visible(name)}>
        {visible(name)}
      </span>
    </span>
  );
}

export function NotKnown({ noun }: { noun: string }): ReactNode {
  const isLoading = useStatus(isStillLoading);
  const isFile = useStatus((status) => status.connection === 'file');
  const when = useAt() === undefined ? 'is known' : 'had appeared by this event';
  return (
    <Empty icon={SearchX} title={`No ${noun} of this name ${when}`}>
      {isLoading ? 'History is still loading.' : !isFile && 'It shows here as soon as it appears.'}
    </Empty>
  );
}
