import { TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { CAUSES } from '../../cellos/causes.ts';
import type { Attention } from '../../engine/answers/overview/overview.ts';
import { allOf, not, type Query, term } from '../../engine/query/tree.ts';
import { plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { Time } from '../../ui/time.tsx';
import { useQ } from '../widgets/filter-box.tsx';
import { EventLink, To } from '../widgets/links.tsx';
import { arrivalTermOf } from './trouble-rows.tsx';

/** What events report that fails no run. `rangeTerm` limits each link to the range that was counted. */
export function FindingsCard({
  attention,
  rangeTerm,
}: {
  attention: Attention;
  rangeTerm: Query;
}): ReactNode {
  const isFiltered = useQ() !== '';
  if (attention.findings.length === 0) return null;
  return (
    <Card title={isFiltered ? 'Findings, of the whole fleet' : 'Findings'}>
      <ul className="columns findings" aria-label="Findings">
        {attention.findings.map(({ cause, count, since, latest, hasCopies }) => {
          const { noun = 'event', predicate, isOfTrust } = CAUSES[cause];
          const q = allOf(
            term('cause', cause),
            hasCopies && not(term('is', 'copy')),
            isOfTrust ? arrivalTermOf(attention) : rangeTerm,
          );
          return (
            <li key={cause} className="row marked" data-tone="warn">
              <TriangleAlert />
              <To path="/events" params={{ q }} data-count={count} className="fill">
                {plural(count, noun)} {predicate}
              </To>
              <EventLink seq={latest.seq} className="muted small figures" title="The latest such event">
                {since === undefined ? undefined : (
                  <>
                    since <Time value={since} />
                  </>
                )}
              </EventLink>
            </li>
          );
        })}
      </ul>
    </Card>
  );
}
