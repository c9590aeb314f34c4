import type { ReactNode } from 'react';
import type { CellState } from '../../cellos/cell.ts';
import { setParams } from '../../client/address.ts';
import { queryIn } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { allOf, clausesOf, not, type Query, term } from '../../engine/query/tree.ts';
import { count } from '../../lib/words.ts';
import { useQ } from './filter-box.tsx';
import { StateBadge } from './state-badge.tsx';

/** `state:destroyed` alone matches every ended cell, as on the server, so the other ends are excluded. */
const stateTerm = (state: CellState): Query =>
  allOf(
    term('state', state),
    ...(state === 'destroyed' ? ['failed', 'succeeded', 'unknown'] : []).map((other) =>
      not(term('state', other)),
    ),
  );

/** The query without a state's terms, if it ends with them. */
function without(query: Query, state: CellState): Query | undefined {
  const [clauses, own] = [clausesOf(query), clausesOf(stateTerm(state))];
  const isLast = printQuery(allOf(...clauses.slice(-own.length))) === printQuery(stateTerm(state));
  return isLast ? allOf(...clauses.slice(0, -own.length)) : undefined;
}

interface StateFiltersProps {
  states: readonly CellState[];
  counts: Partial<Record<CellState, number>> | undefined;
  children?: ReactNode;
}

/** How many are in each state. A click narrows the list to that state, and a second widens it again. */
export function StateFilters({ states, counts = {}, children }: StateFiltersProps): ReactNode {
  const query = queryIn(useQ());
  return (
    <div className="view-bar row wrap">
      {states
        .filter((state) => counts[state] || without(query, state))
        .map((state) => (
          <button
            key={state}
            type="button"
            className="pickable row"
            aria-pressed={without(query, state) !== undefined}
            data-count={without(query, state) ? undefined : counts[state]}
            onClick={() => setParams({ q: without(query, state) ?? allOf(query, stateTerm(state)) })}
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
