import type { ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import { Card } from '../../ui/layout.tsx';
import { CellLink } from '../widgets/links.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';

export const MOST_STRIPS = 36;
const BY_NAME = { q: '', sort: { key: 'name', isReversed: false }, offset: 0, limit: MOST_STRIPS } as const;

/** Replaces the fleet map when a few cells run again and again: one tile a cell would say little. */
export function CellStrips(): ReactNode {
  const { data } = useAnswer('cells', BY_NAME);
  return (
    <Card title="Each cell’s last 20 runs">
      <ul className="fleet-map">
        {!data?.problem &&
          data?.rows.map(({ id, recent }) => (
            <li key={id} className="fleet-group">
              <CellLink id={id} />
              <RunStrip strip={recent} slots={20} />
            </li>
          ))}
      </ul>
    </Card>
  );
}
