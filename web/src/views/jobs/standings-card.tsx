import type { ReactNode } from 'react';
import { jobPath, runPath } from '../../client/paths.ts';
import { landmarkOf } from '../../engine/answers/incidents/incident.ts';
import type { JobStanding } from '../../engine/answers/jobs/job-detail.ts';
import { duration } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { visible } from '../../ui/text.ts';
import { To } from '../widgets/links.tsx';
import { Moment } from '../widgets/moment.tsx';
import { StateBadge } from '../widgets/state-badge.tsx';

/** How the job stands on each trunk of each project, and in each of its legs. */
export function StandingsCard({
  name,
  standings,
}: {
  name: string;
  standings: readonly JobStanding[];
}): ReactNode {
  return (
    <Card title="How it stands">
      <ul className="stack" aria-label="How it stands">
        {standings.map(({ where, q, last, failingSince, usualMs }) => (
          <li key={last.firstSeq} className="row wrap">
            <To path={runPath(last.firstSeq)}>
              <StateBadge state={last.state} />
            </To>
            {where && (
              <To path={jobPath(name)} params={{ q }}>
                <strong>{visible(where)}</strong>
              </To>
            )}
            <span className="muted">
              {failingSince ? 'failing since ' : 'last '}
              <Moment of={failingSince ?? landmarkOf(last)} />
              {usualMs !== undefined && ` · usually ${duration(usualMs)}`}
            </span>
          </li>
        ))}
      </ul>
    </Card>
  );
}
