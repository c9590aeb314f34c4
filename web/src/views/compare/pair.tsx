import type { ReactNode } from 'react';
import { runPath } from '../../client/paths.ts';
import type { ComparedRun } from '../../engine/answers/compare/compared-run.ts';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';

export type Pair = readonly [ComparedRun, ComparedRun];

export const nameOf = ({ run }: ComparedRun): string => `${run.job ?? run.id} #${run.firstSeq}`;

interface PairTableProps {
  label: string;
  /** The heading of the column of names. */
  corner: string;
  pair: Pair;
  children: ReactNode;
}

/** A table with a column for each run. All on the page have the same widths, so that they line up. */
export function PairTable({ label, corner, pair, children }: PairTableProps): ReactNode {
  return (
    <table className="pair fixed" aria-label={label}>
      <thead>
        <tr>
          <th scope="col">{corner}</th>
          {pair.map(({ run }) => (
            <th key={run.firstSeq} scope="col">
              <span className="row wrap">
                <To path={runPath(run.firstSeq)} className="mono link wrapped">
                  {visible(run.job ?? run.id)} #{run.firstSeq}
                </To>
                <StateBadge state={run.state} />
              </span>
            </th>
          ))}
        </tr>
      </thead>
      {children}
    </table>
  );
}

/** `children` gives each run's cell. */
export function PairRow({
  name,
  pair,
  children,
}: {
  name: ReactNode;
  pair: Pair;
  children(one: ComparedRun, sideIndex: 0 | 1): ReactNode;
}): ReactNode {
  return (
    <tr>
      <th scope="row">{name}</th>
      <td>{children(pair[0], 0)}</td>
      <td>{children(pair[1], 1)}</td>
    </tr>
  );
}
