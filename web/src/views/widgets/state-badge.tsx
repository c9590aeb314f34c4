import {
  Circle,
  CircleCheck,
  CircleDashed,
  CircleDot,
  CircleDotDashed,
  CircleHelp,
  CircleSlash,
  CircleX,
  TriangleAlert,
} from 'lucide-react';
import type { ReactNode } from 'react';
import type { CellState } from '../../cellos/cell.ts';
import type { FormationState } from '../../cellos/formation.ts';
import type { Column } from '../../ui/columns.ts';
import { Badge, type Look } from '../../ui/controls.tsx';

export type State = CellState | FormationState;

export const STATE_LOOKS: Record<State, Look> = {
  failed: { tone: 'bad', icon: CircleX },
  degraded: { tone: 'warn', icon: TriangleAlert },
  running: { tone: 'busy', icon: CircleDot },
  launching: { tone: 'busy', icon: CircleDotDashed },
  pending: { tone: 'quiet', icon: CircleDashed },
  succeeded: { tone: 'good', icon: CircleCheck },
  cancelled: { tone: 'quiet', icon: CircleSlash },
  deleted: { tone: 'quiet', icon: CircleSlash, title: 'The server lists a deleted formation as failed.' },
  destroyed: { tone: 'quiet', icon: Circle, title: 'It has ended. The record does not say how.' },
  unknown: { tone: 'quiet', icon: CircleHelp, title: 'The loaded events do not tell.' },
};

export function StateBadge({ state, children = state }: { state: State; children?: ReactNode }): ReactNode {
  return <Badge {...STATE_LOOKS[state]}>{children}</Badge>;
}

export const STATE_COLUMN: Column<{ state: State }, 'state'> = {
  name: 'State',
  flex: '0 0 92px',
  sortKey: 'state',
  render: ({ state }) => <StateBadge state={state} />,
};
