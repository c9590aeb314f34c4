import type { ReactNode } from 'react';
import { goTo } from '../../client/address.ts';
import type { AnswerOf } from '../../engine/questions.ts';
import { Card } from '../../ui/layout.tsx';
import { EventChart } from '../widgets/event-chart.tsx';
import { RunChart } from '../widgets/run-chart.tsx';
import { FleetMap } from './fleet-map.tsx';
import { JobStrips } from './job-strips.tsx';

interface ChartsProps {
  summary: AnswerOf<'summary'>;
  runCount: number;
  /** The overview's time range, as a query. */
  term: string;
}

const showRuns = (q: string): void => goTo('/runs', { q });
const showEvents = (q: string): void => goTo('/events', { q });

/** The foot of the overview. It loads after the rest, and moves nothing when it comes. */
export function Charts({ summary, runCount, term }: ChartsProps): ReactNode {
  const { cellCount, formationCount } = summary;
  return (
    <>
      <Card title="Activity" isFlush>
        {runCount > 0 ? (
          <RunChart q={term} onNarrow={showRuns} />
        ) : (
          <EventChart q={term} onNarrow={showEvents} />
        )}
      </Card>
      {formationCount === 0 && runCount > 0 ? <JobStrips /> : cellCount > 0 && <FleetMap summary={summary} />}
    </>
  );
}
