import type { ReactNode } from 'react';
import { goTo } from '../../client/address.ts';
import type { AnswerOf } from '../../engine/questions.ts';
import { Card } from '../../ui/layout.tsx';
import { EventChart } from '../widgets/event-chart.tsx';
import { CellStrips, MOST_STRIPS } from './cell-strips.tsx';
import { FleetMap } from './fleet-map.tsx';

interface ChartsProps {
  summary: AnswerOf<'summary'>;
  runCount: number;
  /** The overview's time range, as a query. */
  term: string;
}

/** The foot of the overview. It loads after the rest, and moves nothing when it comes. */
export function Charts({ summary, runCount, term }: ChartsProps): ReactNode {
  const { cellCount, formationCount } = summary;
  const isOfReusedCells = formationCount === 0 && cellCount <= MOST_STRIPS && runCount > 2 * cellCount;
  return (
    <>
      <Card title="Activity" isFlush>
        <EventChart q={term} onNarrow={(q) => goTo('/events', { q })} />
      </Card>
      {isOfReusedCells ? <CellStrips /> : cellCount > 0 && <FleetMap summary={summary} />}
    </>
  );
}
