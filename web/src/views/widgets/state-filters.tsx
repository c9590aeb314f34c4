import type { ReactNode } from 'react';
import type { CellState } from '../../cellos/cell.ts';
import { setParams } from '../../client/address.ts';
import { withTerm } from '../../engine/query/syntax.ts';
import { count } from '../../lib/words.ts';
import { useQ } from './filter-box.tsx';
import { StateBadge } from './state-badge.tsx';
import './state-filters.css';

/** `state:destroyed` alone matches every ended cell, as on the server, so the other ends are excluded. */
export const stateTerm = (state: CellState): string =>
  state === 'destroyed' ? 'state:destroyed -state:failed -state:succeeded -state:unknown' : `state:${state}`;

const LAST_STATE_TERM = /(?:^|\s)state:\w+(?: -state:failed -state:succeeded)?$/;

interface StateFiltersProps {
  states: readonly CellState[];
  counts: Partial<Record<CellState, number>> | undefined;
  children?: ReactNode;
}

/** How many are in each state. A click narrows the list to that state, and a second widens it again. */
export function StateFilters({ states, counts = {}, children }: StateFiltersProps): ReactNode {
  const q = useQ().trim();
  const chosen = LAST_STATE_TERM.exec(q)?.[0].trim();
  const rest = q.replace(LAST_STATE_TERM, '');
  return (
    <div className="state-filters row wrap">
      {states
        .filter((state) => counts[state] || chosen === stateTerm(state))
        .map((state) => (
          <button
            key={state}
            type="button"
            aria-pressed={chosen === stateTerm(state)}
            onClick={() =>
              setParams({ q: chosen === stateTerm(state) ? rest : withTerm(rest, stateTerm(state)) })
            }
          >
            <StateBadge state={state}>
              {count(counts[state] ?? 0)} {state}
            </StateBadge>
          </button>
        ))}
      {children}
    </div>
  );
}
