import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import { count } from '../../lib/words.ts';
import { Meter } from '../../ui/meter.tsx';
import { STATE_LOOKS } from './state-badge.tsx';

export function MemberBar({ formation }: { formation: FormationRow }): ReactNode {
  const { memberStates, sharedMembers, memberCount = 0, hasManifest } = formation;
  if (!hasManifest) return <span className="muted clipped">members not known</span>;
  const parts = CELL_STATES.map((state) => ({ state, cells: memberStates[state] ?? 0 })).filter(
    ({ cells }) => cells > 0,
  );
  const shareBefore = (end: number): number =>
    parts.slice(0, end).reduce((sum, { cells }) => sum + cells, 0) / memberCount;
  const counts = parts.map(({ state, cells }) => `${count(cells)} ${state}`);
  if (sharedMembers > 0) counts.push(`${count(sharedMembers)} may be another formation’s`);
  const words = counts.join(', ') || 'no run matched';
  const bars = parts.map(({ state, cells }, index) => ({
    from: shareBefore(index),
    share: cells / memberCount,
    tone: STATE_LOOKS[state].tone,
  }));
  return (
    <span className="row" title={`${words}. Members are matched to runs by name and time.`}>
      {/* The worst state is drawn last, so that no other covers it. */}
      <Meter bars={bars.toReversed()} />
      <span className="muted clipped">{words}</span>
    </span>
  );
}
