import type { ReactNode } from 'react';
import { useAnswer } from '../../client/use-answer.ts';
import { plural } from '../../lib/words.ts';
import { Card } from '../../ui/layout.tsx';
import { useQ } from '../widgets/filter-box.tsx';
import { JobLink, To } from '../widgets/links.tsx';
import { RunStrip } from '../widgets/run-strip.tsx';
import { shownText } from '../widgets/shown-text.ts';

const MOST_STRIPS = 36;
const BY_NAME = { sort: { key: 'name', isReversed: false }, offset: 0, limit: MOST_STRIPS } as const;

/** Replaces the fleet map where there are no formations to group the cells by. */
export function JobStrips(): ReactNode {
  const q = useQ();
  const { data } = useAnswer('jobs', { ...BY_NAME, q }, { isBackground: true });
  if (!data || data.problem) return null;
  const all = data.total > MOST_STRIPS && (
    <To path="/jobs" params={{ q }} data-count={data.total} className="link push">
      See all {plural(data.total, 'job')}
    </To>
  );
  return (
    <Card title="Each job’s latest runs" tools={all}>
      <ul className="fleet-map">
        {data.rows.map(({ key, name, project, recent }) => (
          <li key={key} className="fleet-group">
            <JobLink name={name} params={{ q: project?.q }} />
            {project && <span className="muted clipped">{shownText(project.name)}</span>}
            <RunStrip strip={recent} slots={30} />
          </li>
        ))}
      </ul>
    </Card>
  );
}
