import { type ReactNode, useCallback } from 'react';
import { goTo } from '../../client/address.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import type { Query } from '../../engine/query/tree.ts';
import { Card } from '../../ui/layout.tsx';
import { MatchChart } from '../widgets/match-chart.tsx';

/** The runs over time, or the events where there is no run. `q` is the overview's filter and range. */
export function ActivityCard({ hasRuns, q }: { hasRuns: boolean; q: Query }): ReactNode {
  const text = printQuery(q);
  const show = useCallback(
    (stretch: Query) => goTo(hasRuns ? '/runs' : '/events', { q: narrowedBy(text, stretch) }),
    [hasRuns, text],
  );
  return (
    <Card title="Activity" isFlush>
      <MatchChart list={hasRuns ? 'runs' : 'events'} q={text} onNarrow={show} />
    </Card>
  );
}
