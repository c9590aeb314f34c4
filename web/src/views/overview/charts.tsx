import { type ReactNode, useCallback } from 'react';
import { goTo } from '../../client/address.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import type { Query } from '../../engine/query/tree.ts';
import type { AnswerOf } from '../../engine/questions.ts';
import { Card } from '../../ui/layout.tsx';
import { EventChart } from '../widgets/event-chart.tsx';
import { RunChart } from '../widgets/run-chart.tsx';
import { FleetMap } from './fleet-map.tsx';

interface ChartsProps {
  summary: AnswerOf<'summary'>;
  runCount: number;
  /** The overview's filter and time range. */
  q: Query;
}

/** The foot of the overview. It loads after the rest, and moves nothing when it comes. */
export function Charts({ summary, runCount, q }: ChartsProps): ReactNode {
  const text = printQuery(q);
  const show = useCallback(
    (stretch: Query) => goTo(runCount > 0 ? '/runs' : '/events', { q: narrowedBy(text, stretch) }),
    [runCount, text],
  );
  const { cellCount, formationCount } = summary;
  return (
    <>
      <Card title="Activity" isFlush>
        {runCount > 0 ? <RunChart q={text} onNarrow={show} /> : <EventChart q={text} onNarrow={show} />}
      </Card>
      {cellCount > 0 && (formationCount > 0 || runCount === 0) && <FleetMap summary={summary} />}
    </>
  );
}
