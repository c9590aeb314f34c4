import type { ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import { MEASURES } from '../../engine/answers/authority/totals.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { EventLink, To } from '../widgets/links.tsx';
import { LogLine } from '../widgets/log-line.tsx';

const LATEST = 5;

export function Refusals({ q }: { q: string }): ReactNode {
  const refused = narrowedBy(q, MEASURES.refused.q);
  const { answer: data } = useAnswer('events', { q: printQuery(refused), offset: 0, limit: LATEST });
  if (!data?.total) return null;
  const all = (
    <To path="/events" params={{ q: refused }} data-count={data.total} className="link push">
      {data.isPartial && 'At least '}
      {plural(data.total, 'refusal')}
    </To>
  );
  return (
    <Card title="Refused lately" tools={all}>
      <ol className="aligned">
        {data.rows.map((row) => (
          <LogLine key={row.seq} of={row}>
            <EventLink seq={row.seq}>
              {row.subject && <span className="mono">{visible(row.subject.name)}</span>}{' '}
              {visible(row.predicate)}
            </EventLink>
            <span className="muted small">
              <ActorLabel actor={row.actor} />
            </span>
          </LogLine>
        ))}
      </ol>
    </Card>
  );
}
