import type { ReactNode } from 'react';
import { CELL_STATES } from '../../cellos/cell.ts';
import type { FormationRow } from '../../engine/answers/formations/formation-row.ts';
import { count } from '../../lib/words.ts';
import { STATE_LOOKS } from './state-badge.tsx';
import './member-bar.css';

/** The states of a formation's members. */
export function MemberBar({
  formation: { memberStates, sharedMembers, memberCount = 0, hasManifest },
}: {
  formation: FormationRow;
}): ReactNode {
  if (!hasManifest) return <span className="muted clipped">members not known</span>;
  const parts = CELL_STATES.map((state) => ({ state, cells: memberStates[state] ?? 0 })).filter(
    ({ cells }) => cells > 0,
  );
  const unmatched = parts.reduce((rest, { cells }) => rest - cells, memberCount);
  const counts = parts.map(({ state, cells }) => `${count(cells)} ${state}`);
  if (sharedMembers > 0) counts.push(`${count(sharedMembers)} may be another formation’s`);
  const words = counts.join(', ') || 'no run matched';
  return (
    <span className="row" title={`${words}. Members are matched to runs by name and time.`}>
      <span className="member-bar">
        {parts.map(({ state, cells }) => (
          <span key={state} data-tone={STATE_LOOKS[state].tone} style={{ flex: cells }} />
        ))}
        {unmatched > 0 && <span style={{ flex: unmatched, background: 'none' }} />}
      </span>
      <span className="muted clipped">{words}</span>
    </span>
  );
}
