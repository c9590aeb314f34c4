import type { ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import { MEASURES } from '../../engine/answers/authority/totals.ts';
import { narrowedBy } from '../../engine/query/parse.ts';
import { printQuery } from '../../engine/query/print.ts';
import { plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { Time } from '../../ui/time.tsx';
import { ActorLabel } from '../widgets/actor-label.tsx';
import { EventLink, To } from '../widgets/links.tsx';

const LATEST = 5;

export function Refusals({ q }: { q: string }): ReactNode {
  const refused = narrowedBy(q, MEASURES.refused.q);
  const { data } = useAnswer('events', { q: printQuery(refused), offset: 0, limit: LATEST });
  if (!data || data.problem || data.total === 0) return null;
  const all = (
    <To path="/events" params={{ q: refused }} data-count={data.total} className="link push">
      {data.isPartial && 'At least '}
      {plural(data.total, 'refusal')}
    </To>
  );
  return (
    <Card title="Refused lately" tools={all} isFlush>
      <ul className="refusals">
        {data.rows.map(({ seq, time, actor, subject, predicate }) => (
          <li key={seq}>
            <ActorLabel actor={actor} />
            <EventLink seq={seq} className="wrapped">
              {subject && <span className="mono">{visible(subject.name)}</span>} {visible(predicate)}
            </EventLink>
            <span className="muted">
              <Time value={time} />
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
